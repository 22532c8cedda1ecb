/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between kernels. scripts/kernel-features defines a CCD_AFE_HAVE_*
 * or CCD_AFE_OLD_* macro for each one that the preprocessor cannot see.
 */
#ifndef CCD_AFE_COMPAT_H
#define CCD_AFE_COMPAT_H

#include <linux/device.h>
#include <linux/err.h>
#include <linux/module.h>
#include <linux/regulator/consumer.h>

/* What a binary attribute's callbacks are given */
#ifdef CCD_AFE_HAVE_CONST_BIN_ATTRIBUTE
#define ccd_afe_bin_attribute	const struct bin_attribute
#else
#define ccd_afe_bin_attribute	struct bin_attribute
#endif

#ifdef CCD_AFE_OLD_REGULATOR
static inline void ccd_afe_compat_regulator_off(void *regulator)
{
	regulator_disable(regulator);
}

static inline int devm_regulator_get_enable_read_voltage(struct device *dev, const char *id)
{
	struct regulator *regulator = devm_regulator_get_optional(dev, id);

	if (IS_ERR(regulator))
		return PTR_ERR(regulator);

	return regulator_enable(regulator) ?:
	       devm_add_action_or_reset(dev, ccd_afe_compat_regulator_off, regulator) ?:
	       regulator_get_voltage(regulator);
}
#endif

#endif
