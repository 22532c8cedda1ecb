/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of the chip drivers share. Include it before the driver's source. */
#ifndef CHIP_TEST_H
#define CHIP_TEST_H

#include <kunit/test.h>
#include <linux/module.h>
#include <linux/string.h>

#include "ccd-afe/ccd-afe.h"
#include "program-check.h"

/* The copy of a driver in a test module binds to nothing. */
#undef module_init
#undef module_exit
#define module_init(fn)	__ADDRESSABLE(fn)
#define module_exit(fn)	__ADDRESSABLE(fn)

/**
 * struct chip_setting - one write to sysfs
 * @name: a control, or "sequence", "table" or "asleep"
 * @item: the name to write, or NULL for a number
 * @micro: the number, in millionths
 * @channel: for a control that each channel has
 */
struct chip_setting {
	const char *name;
	const char *item;
	s64 micro;
	unsigned int channel;
};

/* After @settings, register @reg holds @value. */
struct chip_field_case {
	const char *name;
	struct chip_setting settings[4];
	unsigned int reg;
	u16 value;
};

static inline struct ccd_afe_config *chip_config(struct kunit *test,
						 const struct ccd_afe_chip *chip,
						 const void *wiring)
{
	struct ccd_afe_config *config = kunit_kzalloc(test, sizeof(*config), GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, config);
	config->chip = chip;
	config->wiring = wiring;
	config->sequence = chip->sequences;
	for (i = 0; i < chip->num_controls; i++)
		memset16(config->step[i], chip->controls[i].initial, CCD_AFE_MAX_CHANNELS);
	return config;
}

static inline s64 chip_value(const struct ccd_afe_config *config, unsigned int index,
			     unsigned int step)
{
	const struct ccd_afe_control *control = &config->chip->controls[index];

	return control->value ? control->value(config, step) : step * 1000000LL;
}

/* A number has to be within a thousandth of a step's. */
static inline bool chip_set_control(struct ccd_afe_config *config, unsigned int index,
				    const struct chip_setting *setting)
{
	const struct ccd_afe_control *control = &config->chip->controls[index];
	unsigned int step;

	if (!control->name || strcmp(control->name, setting->name))
		return false;

	for (step = 0; step < control->steps; step++) {
		if (setting->item ? !strcmp(control->items[step] ?: "", setting->item) :
		    abs(chip_value(config, index, step) - setting->micro) <= 1000) {
			config->step[index][setting->channel] = step;
			return true;
		}
	}
	return false;
}

static inline bool chip_try(struct ccd_afe_config *config, const struct chip_setting *setting)
{
	const struct ccd_afe_chip *chip = config->chip;
	unsigned int i;

	if (!strcmp(setting->name, "table"))
		return config->table = true;
	if (!strcmp(setting->name, "asleep"))
		return config->asleep = true;

	for (i = 0; i < chip->num_sequences && !strcmp(setting->name, "sequence"); i++) {
		if (!strcmp(chip->sequences[i].name, setting->item)) {
			config->sequence = &chip->sequences[i];
			return true;
		}
	}

	for (i = 0; i < chip->num_controls; i++)
		if (chip_set_control(config, i, setting))
			return true;
	return false;
}

#define chip_set(test, config, ...) \
	KUNIT_ASSERT_TRUE(test, chip_try(config, &(struct chip_setting) { __VA_ARGS__ }))

static inline u16 chip_register(const struct ccd_afe_config *config, unsigned int reg)
{
	u16 regs[CCD_AFE_MAX_REGISTERS] = { };

	config->chip->encode(config, regs);
	return regs[reg];
}

static inline struct ccd_afe_transfer chip_transfer(const struct ccd_afe_config *config,
						    unsigned int channel)
{
	struct ccd_afe_transfer transfer = { };

	config->chip->transfer(config, channel, &transfer);
	return transfer;
}

static inline void chip_expect_field(struct kunit *test, const struct ccd_afe_chip *chip,
				     const void *wiring)
{
	struct ccd_afe_config *config = chip_config(test, chip, wiring);
	const struct chip_field_case *row = test->param_value;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(row->settings) && row->settings[i].name; i++)
		KUNIT_ASSERT_TRUE_MSG(test, chip_try(config, &row->settings[i]),
				      "%s has no such value", row->settings[i].name);

	KUNIT_EXPECT_NULL(test, chip->check(config));
	KUNIT_EXPECT_TRUE(test, chip->registers & BIT(row->reg));
	KUNIT_EXPECT_EQ(test, chip_register(config, row->reg), row->value);
}

/*
 * Every step of a control, on each channel: the values rise, and the register that
 * a step gives means that value by @decode, the datasheet's formula.
 */
static inline void chip_expect_round_trip(struct kunit *test, struct ccd_afe_config *config,
					  unsigned int index, const u8 *regs,
					  s64 (*decode)(u16 code))
{
	const struct ccd_afe_control *control = &config->chip->controls[index];
	unsigned int channel, step;

	for (channel = 0; channel < config->chip->channels; channel++) {
		for (step = 0; step < control->steps; step++) {
			s64 value = chip_value(config, index, step);
			u16 code;

			config->step[index][channel] = step;
			code = chip_register(config, regs[channel]);
			if (step)
				KUNIT_ASSERT_GT(test, value, chip_value(config, index, step - 1));
			KUNIT_ASSERT_LE_MSG(test, abs(decode(code) - value), 20,
					    "%s step %u is code %#x", control->name, step, code);
		}
		config->step[index][channel] = control->initial;
	}
}

/* In every mode, the shortest pixel of a sequence on a 5 ns grid takes @pixel_ns. */
static inline void chip_expect_top_rate(struct kunit *test, struct ccd_afe_config *config,
					unsigned int mode, const char *sequence, u32 pixel_ns)
{
	const struct ccd_afe_control *control = &config->chip->controls[mode];
	struct bench *bench = bench_alloc(test);
	unsigned int step;

	chip_set(test, config, "sequence", sequence);
	for (step = 0; step < control->steps; step++) {
		config->step[mode][0] = step;
		bench_reset(bench);
		config->chip->wave(config, &bench->wave);
		KUNIT_ASSERT_EQ(test, bench_compile(bench), 0);
		bench_play(bench);
		KUNIT_EXPECT_EQ_MSG(test, bench->timing.pixel_ns, pixel_ns, "%s, %s", sequence,
				    control->items[step]);
	}
}

/* Expect @words for a correction, or a refusal if there are none. */
static inline void chip_expect_pixel(struct kunit *test, const struct ccd_afe_config *config,
				     u32 gain_micro, s32 offset_uv, const u32 *words,
				     unsigned int count)
{
	const struct ccd_afe_correction correction = { gain_micro, offset_uv };
	u32 actual[CCD_AFE_MAX_WORDS] = { };
	unsigned int i;

	KUNIT_EXPECT_EQ_MSG(test, config->chip->encode_pixel(config, 1, &correction, actual),
			    count ? 0 : -ERANGE, "gain %u, offset %d", gain_micro, offset_uv);
	for (i = 0; i < count; i++)
		KUNIT_EXPECT_EQ_MSG(test, actual[i], words[i], "gain %u, offset %d", gain_micro,
				    offset_uv);
}

#endif
