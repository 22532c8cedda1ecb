/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PRU_TEST_GCD_H
#define PRU_TEST_GCD_H

static inline unsigned long gcd(unsigned long a, unsigned long b)
{
	return b ? gcd(b, a % b) : a;
}

#endif
