/* SPDX-License-Identifier: GPL-2.0 */
/* What the PRU code generator uses of the kernel, so that it builds as part of a host program. */
#ifndef PRU_TEST_BITS_H
#define PRU_TEST_BITS_H

#include <stddef.h>

#include "../../sim/pru/portable.h"

#define s32 __s32
#define U16_MAX 0xffffU
#define S32_MAX 0x7fffffff

static inline u32 pru_test_divide_up(u32 dividend, u32 divisor)
{
	return (dividend + divisor - 1) / divisor;
}

#define DIV_ROUND_UP pru_test_divide_up
#define min(a, b) ((u32)icss_min(a, b))
#define min_t(type, a, b) ((type)icss_min(a, b))
#define max_t(type, a, b) ((type)icss_max(a, b))

#endif
