/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The processor's side of the virtual board's nets.
 *
 * A host is a port of up to 64 pins: a bank of the GPIO controller, or the pins
 * of a model with a clock of its own, such as the PRU's. Each net has one pad,
 * which belongs to the GPIO controller until another host claims it. Every host
 * can read every one of its pins.
 *
 * A host with its own clock stamps each access, and makes them in the order of
 * time. It may lag behind sim_now_ns(): before the GPIO controller touches a
 * pin, catch_up() is called. It may also run ahead: the controller's access then
 * waits for the last instant that any host has used. An access stamped before
 * that instant happens at that instant.
 *
 * All of this may be called in any context, unless it says otherwise, and is
 * exported to other modules.
 */
#ifndef CCD_SIM_HOST_H
#define CCD_SIM_HOST_H

#include <linux/compiler.h>
#include <linux/types.h>

struct sim_host;

/* The kernel's time to the nanosecond. Reading it takes no time. */
s64 sim_now_ns(void);

/*
 * Bit i of every mask is the net named @nets[i]. NULL, or a name that no model
 * is wired to, is a pin that leads nowhere. All pins start as unclaimed inputs,
 * with their latches low. @catch_up may be NULL; it is called without the board's
 * lock, in any context, and from no function here but sim_host_destroy().
 * May sleep. Returns an ERR_PTR() on failure.
 */
struct sim_host *sim_host_create(const char *name, const char *const *nets, unsigned int count,
				 void (*catch_up)(void *context, s64 now_ns), void *context);
/* Gives its pads back. May sleep. */
void sim_host_destroy(struct sim_host *host);

/* The pin mode: of the pads in @mask, take those of @claimed and give the others back. */
void sim_host_claim(struct sim_host *host, u64 mask, u64 claimed, s64 at_ns);
/* Of the pins in @mask, make those of @outputs drive their latches, where claimed. */
void sim_host_direct(struct sim_host *host, u64 mask, u64 outputs, s64 at_ns);
/* Set latches. The models see all the edges of one call as simultaneous. */
void sim_host_write(struct sim_host *host, u64 mask, u64 levels, s64 at_ns);
/* Levels of the pins in @mask. One that is not valid reads as garbage. */
u64 sim_host_read(struct sim_host *host, u64 mask, s64 at_ns);
/*
 * The first instant at which a pin of @mask may read otherwise than at @at_ns, if
 * no host acts: S64_MAX for never, and @at_ns if one reads as garbage already.
 */
s64 sim_host_quiet_until(struct sim_host *host, u64 mask, s64 at_ns);

/* A complaint from something that is not a chip or a sensor. @who names it. */
__printf(2, 3) void sim_board_complain(const char *who, const char *fmt, ...);

#endif
