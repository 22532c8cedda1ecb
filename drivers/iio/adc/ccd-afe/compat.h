/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Differences between kernels. scripts/kernel-features defines a CCD_AFE_HAVE_*
 * or CCD_AFE_OLD_* macro for each one that the preprocessor cannot see.
 */
#ifndef CCD_AFE_COMPAT_H
#define CCD_AFE_COMPAT_H

#include <linux/module.h>

#endif
