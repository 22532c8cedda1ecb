// SPDX-License-Identifier: GPL-2.0
/* Fixed-point numbers: decibels, and decimal text. */
#include <linux/bitops.h>
#include <linux/ctype.h>
#include <linux/export.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/sysfs.h>
#include <linux/units.h>

#include "ccd-afe.h"
#include "units.h"

#define LOG_BITS		28
#define NANO_DB_PER_OCTAVE	6020599913ULL
#define MAX_DIGITS		18
#define MAX_EXPONENT		99

/* The kernel's intlog2() is missing before 6.6, and too coarse to scale 16 bits. */
static u64 log2_fixed(u32 value)
{
	u64 log = __fls(value), mantissa = (u64)value << (31 - log);
	unsigned int i;

	for (i = 0; i < LOG_BITS; i++) {
		mantissa = mantissa * mantissa >> 31;
		log = log << 1 | mantissa >> 32;
		mantissa >>= mantissa >> 32;
	}
	return log;
}

static s64 nano_db(u32 value)
{
	return mul_u64_u64_shr(log2_fixed(max(value, 1U)), NANO_DB_PER_OCTAVE, LOG_BITS);
}

s64 ccd_afe_gain_to_udb(u32 gain_micro)
{
	s64 ndb = nano_db(gain_micro) - nano_db(MICRO);

	return div_s64(ndb + (ndb < 0 ? -500 : 500), 1000);
}
EXPORT_SYMBOL_GPL(ccd_afe_gain_to_udb);

u32 ccd_afe_udb_to_gain(s64 udb)
{
	s64 ndb = udb * 1000 + nano_db(MICRO);
	u32 gain = 0, bit;

	for (bit = BIT(31); bit; bit >>= 1)
		if (nano_db(gain | bit) <= ndb)
			gain |= bit;
	return gain + (gain < U32_MAX && nano_db(gain + 1) - ndb < ndb - nano_db(gain));
}
EXPORT_SYMBOL_GPL(ccd_afe_udb_to_gain);

static bool parse_sign(const char **text)
{
	if (**text != '+' && **text != '-')
		return false;
	return *(*text)++ == '-';
}

/* Digits past the 18th only move the exponent. */
static const char *parse_digits(const char *text, u64 *digits, int *exponent)
{
	u64 full = int_pow(10, MAX_DIGITS - 1);
	bool point = false, any = false;

	for (; isdigit(*text) || (*text == '.' && !point); text++) {
		if (*text == '.') {
			point = true;
		} else if (*digits < full) {
			*digits = *digits * 10 + *text - '0';
			*exponent -= point;
			any = true;
		} else {
			*exponent += !point;
		}
	}
	return any ? text : NULL;
}

static const char *parse_exponent(const char *text, int *exponent)
{
	int power = 0;
	bool negative;

	if (*text != 'e' && *text != 'E')
		return text;
	text++;
	negative = parse_sign(&text);
	if (!isdigit(*text))
		return NULL;
	for (; isdigit(*text); text++) {
		power = power * 10 + *text - '0';
		if (power > MAX_EXPONENT)
			return NULL;
	}
	*exponent += negative ? -power : power;
	return text;
}

/*
 * Read a number such as "-1.5", "1e-05" or "6 dB", in units of 10^-decimals.
 * iio_str_to_fixpoint() would let a large one wrap round into range.
 */
int ccd_afe_parse_fixed(const char *text, unsigned int decimals, const char *unit, s64 *value)
{
	int exponent = decimals;
	u64 digits = 0;
	bool negative;

	text = skip_spaces(text);
	negative = parse_sign(&text);
	text = parse_digits(text, &digits, &exponent);
	if (text)
		text = parse_exponent(text, &exponent);
	if (!text)
		return -EINVAL;
	text = skip_spaces(text);
	if (unit)
		text = skip_spaces(text + str_has_prefix(text, unit));
	if (*text)
		return -EINVAL;

	if (exponent < -MAX_DIGITS)
		digits = 0;
	else if (exponent < 0)
		digits = DIV64_U64_ROUND_CLOSEST(digits, int_pow(10, -exponent));
	for (; exponent > 0; exponent--) {
		if (digits > S64_MAX / 10)
			return -EINVAL;
		digits *= 10;
	}
	*value = negative ? -digits : digits;
	return 0;
}
EXPORT_SYMBOL_GPL(ccd_afe_parse_fixed);

/* With @trim, a whole number has no decimals. */
int ccd_afe_emit_fixed(char *buf, int at, s64 value, unsigned int decimals, bool trim)
{
	const char *sign = value < 0 ? "-" : "";
	u32 fraction;
	u64 whole = div_u64_rem(abs(value), int_pow(10, decimals), &fraction);

	if (trim && !fraction)
		return sysfs_emit_at(buf, at, "%s%llu", sign, whole);
	return sysfs_emit_at(buf, at, "%s%llu.%0*u", sign, whole, decimals, fraction);
}
