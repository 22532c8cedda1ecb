/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the model know of each other. */
#ifndef ICSS_INTERNAL_H
#define ICSS_INTERNAL_H

#include "icss.h"

#define CTRL_SOFT_RST_N		BIT(0)
#define CTRL_ENABLE		BIT(1)
#define CTRL_SLEEPING		BIT(2)
#define CTRL_COUNTER_ENABLE	BIT(3)
#define CTRL_SINGLE_STEP	BIT(8)
#define CTRL_RUNSTATE		BIT(15)

#define CFG_SYSCFG		(0x04 / 4)
#define CFG_SPP			(0x34 / 4)
#define SYSCFG_STANDBY_INIT	BIT(4)
#define SPP_PRU1_PAD_HP_EN	BIT(0)
#define SPP_XFR_SHIFT_EN	BIT(1)

#define EVENT_XFR_TIMEOUT	3
#define EVENT_IEP		7
#define EVENT_R31		16

/* Cycles without a change, before a loop to skip is looked for. */
#define SKIP_AFTER_CYCLES	48

/* Something happened that a skipped loop could not repeat. */
static inline void icss_changed(struct icss *ss)
{
	ss->changes++;
	ss->idle_until = 0;
	ss->skip_at = ss->now + SKIP_AFTER_CYCLES;
}

static inline void icss_schedule(struct icss *ss, u64 cycle)
{
	ss->due = icss_min(ss->due, cycle);
}

static inline u32 icss_peek(const struct icss_state *s, struct icss_field f)
{
	return s->r[f.reg] >> f.shift & f.mask;
}

static inline u32 icss_length(const struct icss_state *s, const struct icss_insn *in)
{
	return in->length ?: s->bytes[in->length_in];
}

/* The core whose instruction is next. */
static inline struct icss_core *icss_next_core(struct icss *ss)
{
	return &ss->core[ss->core[1].s.ready < ss->core[0].s.ready];
}

/* The 32-bit words that a burst touches. */
static inline u32 icss_words(u32 address, u32 length)
{
	return (address % 4 + length + 3) / 4;
}

/* icss.c. @c is NULL for the ARM. A core goes on after a complaint, and stops at a crash. */
__printf(3, 4) void icss_complain(struct icss *ss, struct icss_core *c, const char *fmt, ...);
__printf(3, 4) void icss_crash(struct icss *ss, struct icss_core *c, const char *fmt, ...);
u64 icss_hash(u64 x);

/* core.c */
void icss_execute(struct icss *ss, struct icss_core *c);
void icss_retire(struct icss *ss, struct icss_core *c, u64 started, u64 end);
bool icss_range_ok(struct icss *ss, struct icss_core *c, u32 start, u32 length, u32 limit);
void icss_write_bytes(struct icss *ss, struct icss_core *c, u32 start, const u8 *from, u32 length,
		      u64 end);

/* transfer.c */
void icss_transfer(struct icss *ss, struct icss_core *c, const struct icss_insn *in);

/* bus.c. Returns the cycle in which the core goes on. */
u64 icss_access(struct icss *ss, struct icss_core *c, u32 address, u8 *data, u32 length,
		bool write);

/* Registers. Each returns whether there is one at @offset. */
bool icss_ctrl_register(struct icss *ss, struct icss_core *c, u32 offset, u32 *value, bool write);
bool icss_debug_register(struct icss *ss, struct icss_core *c, u32 offset, u32 *value, bool write);
bool icss_intc_register(struct icss *ss, u32 offset, u32 *value, bool write);
bool icss_iep_register(struct icss *ss, u32 offset, u32 *value, bool write);

/* Timed events. Each does what is due at icss.now, and schedules its next. */
void icss_ctrl_tick(struct icss *ss, struct icss_core *c);
void icss_intc_tick(struct icss *ss);
void icss_iep_tick(struct icss *ss);
void icss_ddr_tick(struct icss *ss);

/* control.c */
void icss_stop(struct icss *ss, struct icss_core *c);
void icss_arm_hang(struct icss *ss, struct icss_core *c);
u32 icss_constant(const struct icss_core *c, unsigned int index);

/* intc.c */
void icss_raise(struct icss *ss, unsigned int event);

/* ddr.c. The way out of the subsystem is free once the posted writes have left. */
u64 icss_ddr_free_at(const struct icss *ss);
u64 icss_ddr_access(struct icss *ss, struct icss_core *c, u32 address, u8 *data, u32 length,
		    bool write);

/* skip.c. Runs at least one instruction, and none that starts at or after @until. */
void icss_skip(struct icss *ss, u64 until);

#endif
