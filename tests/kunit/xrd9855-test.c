// SPDX-License-Identifier: GPL-2.0
/* The XRD9855's registers against tables 1 to 6 and 12 to 14 of its datasheet. */
#include "chip-test.h"
#include "xrd9855.c"

/* With STBY2 on a GPIO of its own, which nothing here drives. */
static struct xrd9855 *board(struct kunit *test, bool rstccd_low, bool enablecal_high)
{
	struct xrd9855 *st = kunit_kzalloc(test, sizeof(*st), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, st);
	st->part = &xrd9855_part;
	st->standby[1] = (struct gpio_desc *)st;
	st->rstccd_low = rstccd_low;
	st->enablecal_high = enablecal_high;
	xrd9855_describe(st);
	return st;
}

static const struct chip_field_case fields[] = {
	{ "6 dB at start", { }, 0, 0x00 },
	{ "22 dB", { { "hardwaregain", .micro = 22000000 } }, 0, 0x80 },
	{ "37.875 dB", { { "hardwaregain", .micro = 37875000 } }, 0, 0xff },
	{ "recommended target at start", { }, 1, 0x20 },
	{ "lowest target", { { "calibbias", .micro = 2000000 } }, 1, 0x02 },
	{ "highest target", { { "calibbias", .micro = 63000000 } }, 1, 0x3f },
	{ "25 mV, clamp and cal at start", { }, 2, 0x62 },
	{ "0 mV", { { "global_offset_mv", .micro = 0 } }, 2, 0x22 },
	{ "50 mV", { { "global_offset_mv", .micro = 50000000 } }, 2, 0xa2 },
	{ "75 mV", { { "global_offset_mv", .micro = 75000000 } }, 2, 0xe2 },
	{ "clamp only", { { "mode", "cds-clamp-only" } }, 2, 0x42 },
	{ "auto detect", { { "clamp_detect_en", .micro = 1000000 } }, 2, 0x40 },
	{ "PGA on TESTVIN", { { "pga_monitor_en", .micro = 1000000 } }, 2, 0x6a },
	{ "no delays at start", { }, 3, 0x00 },
	{ "SHP 20 ns", { { "shp_delay_ns", .micro = 14000000 } }, 3, 0xe0 },
	{ "SHP 8 ns", { { "shp_delay_ns", .micro = 2000000 } }, 3, 0x20 },
	{ "SHD 19 ns", { { "shd_delay_ns", .micro = 14000000 } }, 3, 0x1c },
	{ "RSTCCD 15 ns", { { "rstccd_delay_ns", .micro = 12000000 } }, 3, 0x03 },
	{ "running", { }, XRD9855_REG_STATE, 0 },
	{ "standby", { { "asleep" } }, XRD9855_REG_STATE, 3 },
	{ "converter alone", { { "mode", "testvin" } }, XRD9855_REG_STATE, 2 },
};

KUNIT_ARRAY_PARAM_DESC(fields, fields, name);

static void test_field(struct kunit *test)
{
	struct xrd9855 *st = board(test, false, false);

	chip_expect_field(test, &st->chip, st);
}

static void test_vendor_words(struct kunit *test)
{
	struct xrd9855 *st = board(test, true, false);
	struct ccd_afe_config *config = chip_config(test, &st->chip, st);
	u32 address = FIELD_PREP(XRD9855_FRAME_ADDRESS, XRD9855_REG_MODE);

	chip_set(test, config, "global_offset_mv", .micro = 0);
	chip_set(test, config, "clamp_detect_en", .micro = 1000000);
	KUNIT_EXPECT_EQ(test, address | chip_register(config, 2), 0x210);
	chip_set(test, config, "mode", "testvin");
	KUNIT_EXPECT_EQ(test, address | chip_register(config, 2), 0x218);
}

static s64 decode_gain(u16 code)
{
	return 6000000 + div_u64(32000000ULL * code, 256);
}

static s64 decode_target(u16 code)
{
	return code * 1000000LL;
}

static void test_round_trip(struct kunit *test)
{
	struct xrd9855 *st = board(test, false, false);
	struct ccd_afe_config *config = chip_config(test, &st->chip, st);

	chip_expect_round_trip(test, config, XRD9855_GAIN, (u8 []) { 0 }, decode_gain);
	chip_expect_round_trip(test, config, XRD9855_TARGET, (u8 []) { 1 }, decode_target);
}

static void test_enablecal_tied_high(struct kunit *test)
{
	struct xrd9855 *st = board(test, false, true);
	struct ccd_afe_config *config = chip_config(test, &st->chip, st);

	KUNIT_EXPECT_EQ(test, chip_register(config, 2), 0x42);
	KUNIT_EXPECT_FALSE(test, chip_try(config, &(struct chip_setting) {
		"mode", "cds-line-clamp"
	}));
}

static void test_clamp_only_cannot_hold(struct kunit *test)
{
	struct xrd9855 *st = board(test, false, false);
	struct ccd_afe_config *config = chip_config(test, &st->chip, st);

	chip_set(test, config, "calibration", "hold");
	KUNIT_EXPECT_NULL(test, xrd9855_check(config));
	chip_set(test, config, "mode", "cds-clamp-only");
	KUNIT_EXPECT_NOT_NULL(test, xrd9855_check(config));
}

/* 18 and 27 MSPS, with and without RSTCCD. */
static void test_top_rates(struct kunit *test)
{
	static const struct xrd9855_part * const parts[] = {
		&xrd9855_part, &xrd98l55_part, &xrd9856_part, &xrd98l56_part,
	};
	static const u32 pixel_ns[] = { 60, 60, 40, 40 };
	unsigned int i;

	for (i = 0; i < 2 * ARRAY_SIZE(parts); i++) {
		struct xrd9855 *st = board(test, i % 2, false);

		st->part = parts[i / 2];
		chip_expect_top_rate(test, chip_config(test, &st->chip, st), XRD9855_MODE, "mono",
				     pixel_ns[i / 2]);
	}
}

static struct kunit_case xrd9855_cases[] = {
	KUNIT_CASE_PARAM(test_field, fields_gen_params),
	KUNIT_CASE(test_vendor_words),
	KUNIT_CASE(test_round_trip),
	KUNIT_CASE(test_enablecal_tied_high),
	KUNIT_CASE(test_clamp_only_cannot_hold),
	KUNIT_CASE(test_top_rates),
	{ }
};

static struct kunit_suite xrd9855_suite = { .name = "xrd9855", .test_cases = xrd9855_cases };
kunit_test_suite(xrd9855_suite);
