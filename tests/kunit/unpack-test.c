// SPDX-License-Identifier: GPL-2.0
/* From bus words to scans: every format, at lengths on both sides of each loop's limits. */

#include <kunit/test.h>
#include <linux/prandom.h>

#include "ccd-afe/unpack.h"

#define MOST_PIXELS	40000
#define WORDS_BYTES	(6 * MOST_PIXELS + 128)
#define SCANS_BYTES	(24 * MOST_PIXELS + 64)
#define UNTOUCHED	0xa5
#define NUMBER		0x11223344
#define TIME_NS		0x0102030405060708LL

#define RGB		.conversions = 3, .num_channels = 3, .source = { 0, 1, 2 }
#define MONO		.conversions = 1, .num_channels = 1

struct format_case {
	const char *name;
	struct ccd_afe_unpack format;
	/* The scan's size, and where the line's number and time are in it. */
	size_t bytes, number_at, time_at;
};

static const struct format_case format_cases[] = {
	{ "12 bits", { .bits = 12, RGB }, 6 },
	{ "16 bits", { .bits = 16, MONO }, 2 },
	{ "10 bits on lines 2 to 11", { .bits = 10, .shift = 2, RGB }, 6 },
	{ "two bytes", { .two_bytes = true, .bits = 16, RGB }, 6 },
	{ "14 bits in two bytes", { .two_bytes = true, .bits = 14, .shift = 2, MONO }, 2 },
	{ "12 bits in two bytes", { .two_bytes = true, .bits = 12, .shift = 4, RGB }, 6 },
	{ "two flags", { .bits = 10, .num_flags = 2, MONO }, 2 },
	{ "one flag, shifted", { .bits = 10, .shift = 1, .num_flags = 1, MONO }, 2 },
	{ "colors turned",
	  { .bits = 12, .conversions = 3, .num_channels = 3, .source = { 1, 2, 0 } }, 6 },
	{ "the first of three", { .bits = 12, .conversions = 3, .num_channels = 1 }, 2 },
	{ "two of three, in two bytes",
	  { .two_bytes = true, .bits = 14, .shift = 2, .conversions = 3, .num_channels = 2,
	    .source = { 0, 2 } }, 4 },
	{ "flags and number", { .bits = 10, .num_flags = 2, MONO, .count = true }, 8, 4 },
	{ "number", { .bits = 12, RGB, .count = true }, 12, 8 },
	{ "time", { .bits = 12, RGB, .timestamp = true }, 16, 0, 8 },
	{ "number and time", { .bits = 12, RGB, .count = true, .timestamp = true }, 24, 8, 16 },
};

KUNIT_ARRAY_PARAM_DESC(format, format_cases, name);

static u16 bus_word(const struct ccd_afe_unpack *format, const u8 *words, u32 conversion)
{
	if (!format->two_bytes)
		return ((const u16 *)words)[format->skip_words + conversion];
	words += format->skip_words + 2 * conversion;

	return 256 * words[0] + words[1];
}

/* Make the scan of @pixel in the plainest way, and count its flags. */
static void make_scan(const struct format_case *c, const struct ccd_afe_unpack *format,
		      const u8 *words, u32 pixel, u16 *scan, u32 *flags)
{
	u32 first = pixel * format->conversions, number = NUMBER, i, flag;
	s64 time_ns = TIME_NS;

	memset(scan, 0, c->bytes);
	for (i = 0; i < format->num_channels; i++)
		scan[i] = (bus_word(format, words, first + format->source[i]) >> format->shift) %
			  BIT(format->bits);
	if (c->number_at)
		memcpy((u8 *)scan + c->number_at, &number, sizeof(number));
	if (c->time_at)
		memcpy((u8 *)scan + c->time_at, &time_ns, sizeof(time_ns));

	for (flag = 0; flag < format->num_flags; flag++)
		for (i = 0; i < format->conversions; i++)
			flags[flag] += !!(bus_word(format, words, first + i) &
					  BIT(format->shift + format->bits + flag));
}

static void check_line(struct kunit *test, const struct ccd_afe_unpack *format, const u8 *words,
		       u8 *scans)
{
	u32 flags[CCD_AFE_MAX_FLAGS] = { 5, 5 }, expected_flags[CCD_AFE_MAX_FLAGS] = { 5, 5 };
	const struct format_case *c = test->param_value;
	u32 run, i, pixels = 0;
	u16 scan[12];

	for (run = 0; run < format->num_runs; run++)
		pixels += format->runs[run].count;
	memset(scans, UNTOUCHED, pixels * c->bytes + 1);
	ccd_afe_unpack_line(format, words, NUMBER, TIME_NS, scans, flags);

	for (run = 0; run < format->num_runs; run++) {
		for (i = 0; i < format->runs[run].count; i++, scans += c->bytes) {
			make_scan(c, format, words, format->runs[run].first + i, scan,
				  expected_flags);
			KUNIT_ASSERT_MEMEQ_MSG(test, scans, scan, c->bytes, "pixel %u of %u", i,
					       format->runs[run].count);
		}
	}
	KUNIT_EXPECT_EQ(test, *scans, UNTOUCHED);
	for (i = 0; i < format->num_flags; i++)
		KUNIT_EXPECT_EQ(test, flags[i], expected_flags[i]);
}

static void test_format(struct kunit *test)
{
	static const u32 lengths[] = { 1, 2, 7, 8, 15, 16, 17, 33, 1023, 1024, 2065 };
	u8 *words = kunit_kmalloc(test, WORDS_BYTES, GFP_KERNEL);
	u8 *scans = kunit_kmalloc(test, SCANS_BYTES, GFP_KERNEL);
	const struct format_case *c = test->param_value;
	struct ccd_afe_unpack format = c->format;
	struct rnd_state random;
	unsigned int i;

	KUNIT_ASSERT_TRUE(test, words && scans);
	KUNIT_ASSERT_EQ(test, ccd_afe_scan_bytes(&format), c->bytes);
	prandom_seed_state(&random, 1);
	prandom_bytes_state(&random, words, WORDS_BYTES);

	format.num_runs = 1;
	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		format.skip_words = i;
		format.runs[0].count = lengths[i];
		/* As in the ring, a line starts at any multiple of a scan. */
		check_line(test, &format, words, scans + i % 2 * c->bytes);
	}

	format.num_runs = 3;
	format.runs[0] = (struct ccd_afe_range){ 0, 13 };
	format.runs[1] = (struct ccd_afe_range){ 16, 101 };
	format.runs[2] = (struct ccd_afe_range){ 130, 40 };
	check_line(test, &format, words, scans);

	/* Every flag high, in a line that would overflow a count of 16 bits. */
	memset(words, 0xff, WORDS_BYTES);
	format.num_runs = 1;
	format.runs[0].count = format.num_flags ? 3 * MOST_PIXELS : 100;
	check_line(test, &format, words, scans);
}

static void test_literal_bytes(struct kunit *test)
{
	const struct ccd_afe_unpack format = {
		.two_bytes = true, .bits = 14, .shift = 2, .skip_words = 1, .conversions = 3,
		.num_runs = 1, .runs = { { 0, 1 } }, .num_channels = 2, .source = { 2, 0 },
	};
	static const u8 words[] = { 0xee, 0x80, 0x07, 0x12, 0x34, 0xff, 0xfc };
	u32 flags[CCD_AFE_MAX_FLAGS] = { };
	u16 scan[2];

	ccd_afe_unpack_line(&format, words, 0, 0, scan, flags);
	KUNIT_EXPECT_EQ(test, scan[0], 0x3fff);
	KUNIT_EXPECT_EQ(test, scan[1], 0x2001);
}

static struct kunit_case unpack_cases[] = {
	KUNIT_CASE_PARAM(test_format, format_gen_params),
	KUNIT_CASE(test_literal_bytes),
	{ }
};

static struct kunit_suite unpack_suite = {
	.name = "ccd-afe-unpack",
	.test_cases = unpack_cases,
};

kunit_test_suite(unpack_suite);

MODULE_DESCRIPTION("KUnit tests of the CCD analog front ends' unpacking");
MODULE_LICENSE("GPL");
