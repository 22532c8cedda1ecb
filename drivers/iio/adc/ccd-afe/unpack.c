// SPDX-License-Identifier: GPL-2.0
/* From a line of bus words to a line of IIO scans, in one pass. */
#include <linux/align.h>
#include <linux/bits.h>
#include <linux/export.h>
#include <linux/string.h>

#include "unpack.h"

#define MAX_SCAN_BYTES	24

static size_t count_offset(const struct ccd_afe_unpack *unpack)
{
	return ALIGN(unpack->num_channels * sizeof(u16), sizeof(u32));
}

/* As the IIO core lays a scan out: each element, and the whole, aligned to its size. */
size_t ccd_afe_scan_bytes(const struct ccd_afe_unpack *unpack)
{
	size_t bytes = unpack->num_channels * sizeof(u16);

	if (unpack->count)
		bytes = count_offset(unpack) + sizeof(u32);
	if (unpack->timestamp)
		bytes = ALIGN(bytes, sizeof(s64)) + sizeof(s64);
	return bytes;
}
EXPORT_SYMBOL_GPL(ccd_afe_scan_bytes);

/* Either way a conversion is two bytes long. */
static const u8 *pixel_at(const struct ccd_afe_unpack *unpack, const void *words, u32 pixel)
{
	return words + unpack->skip_words * (unpack->two_bytes ? 1 : 2) +
	       2 * pixel * unpack->conversions;
}

static u16 word_of(const struct ccd_afe_unpack *unpack, const u8 *pixel, unsigned int conversion)
{
	const u8 *bytes = pixel + 2 * conversion;

	return unpack->two_bytes ? bytes[0] << 8 | bytes[1] : *(const u16 *)bytes;
}

static u16 sample_of(const struct ccd_afe_unpack *unpack, const u8 *pixel, unsigned int channel)
{
	return word_of(unpack, pixel, unpack->source[channel]) >> unpack->shift &
	       GENMASK(unpack->bits - 1, 0);
}

/* The first enabled channel of the line's first pixel. */
u16 ccd_afe_unpack_first(const struct ccd_afe_unpack *unpack, const void *words)
{
	return sample_of(unpack, pixel_at(unpack, words, unpack->runs[0].first), 0);
}

/* Every byte of every scan is written, the padding as zeros. */
void ccd_afe_unpack_line(const struct ccd_afe_unpack *unpack, const void *words, u32 number,
			 s64 timestamp, void *scans)
{
	size_t bytes = ccd_afe_scan_bytes(unpack);
	u16 scan[MAX_SCAN_BYTES / sizeof(u16)] = { };
	unsigned int run, i, channel;

	if (unpack->count)
		memcpy((void *)scan + count_offset(unpack), &number, sizeof(number));
	if (unpack->timestamp)
		memcpy((void *)scan + bytes - sizeof(timestamp), &timestamp, sizeof(timestamp));

	for (run = 0; run < unpack->num_runs; run++) {
		const u8 *pixel = pixel_at(unpack, words, unpack->runs[run].first);

		for (i = 0; i < unpack->runs[run].count; i++) {
			for (channel = 0; channel < unpack->num_channels; channel++)
				scan[channel] = sample_of(unpack, pixel, channel);
			memcpy(scans, scan, bytes);
			scans += bytes;
			pixel += 2 * unpack->conversions;
		}
	}
}
EXPORT_SYMBOL_GPL(ccd_afe_unpack_line);

/* Add to @counts the conversions in which each flag line is high. */
void ccd_afe_count_flags(const struct ccd_afe_unpack *unpack, const void *words, u32 *counts)
{
	unsigned int flag, run, i;

	for (flag = 0; flag < unpack->num_flags; flag++) {
		unsigned int bit = unpack->shift + unpack->bits + flag;

		for (run = 0; run < unpack->num_runs; run++) {
			const u8 *pixel = pixel_at(unpack, words, unpack->runs[run].first);

			for (i = 0; i < unpack->runs[run].count * unpack->conversions; i++)
				counts[flag] += word_of(unpack, pixel, i) >> bit & 1;
		}
	}
}
