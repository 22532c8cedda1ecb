/* SPDX-License-Identifier: GPL-2.0 */
/* The little of the kernel's vocabulary that the model uses, for a host program too. */
#ifndef ICSS_PORTABLE_H
#define ICSS_PORTABLE_H

#ifdef __KERNEL__

#include <linux/array_size.h>
#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/limits.h>
#include <linux/sprintf.h>
#include <linux/stdarg.h>
#include <linux/string.h>
#include <linux/types.h>

#else

#include <errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define u8 __u8
#define u16 __u16
#define u32 __u32
#define u64 __u64
#define s16 __s16
#define s64 __s64
#define U32_MAX (~0U)
#define U64_MAX (~0ULL)
#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define __printf(...)

#endif

static inline u64 icss_min(u64 a, u64 b)
{
	return a < b ? a : b;
}

static inline u64 icss_max(u64 a, u64 b)
{
	return a > b ? a : b;
}

#endif
