// SPDX-License-Identifier: GPL-2.0
/*
 * The board's clock.
 *
 * Under UML's time travel the kernel counts nanoseconds, but its clock source
 * shows steps of 256 ns and charges one for each read. The count itself is not
 * exported, so the launcher passes its address. Elsewhere the kernel's clock serves.
 */
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/moduleparam.h>
#include <linux/timekeeping.h>

#include "board.h"

#define LONGEST_DELAY_NS 10000

static unsigned long clock_address;
module_param(clock_address, ulong, 0);
MODULE_PARM_DESC(clock_address, "Address of UML's time_travel_time");

s64 sim_now_ns(void)
{
	return clock_address ? READ_ONCE(*(u64 *)clock_address) : ktime_get_mono_fast_ns();
}
EXPORT_SYMBOL_GPL(sim_now_ns);

/* Keep the processor busy. With interrupts off, UML's delay stays clear of lockdep. */
void sim_clock_spend(s64 until_ns)
{
	s64 left_ns;

	while ((left_ns = until_ns - sim_now_ns()) > 0)
		ndelay(min_t(s64, left_ns, LONGEST_DELAY_NS));
}
