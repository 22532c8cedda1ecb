// SPDX-License-Identifier: GPL-2.0
/* A core's control and debug registers: start, stop, counters and the constants table. */
#include "internal.h"

#define REG_CONTROL	0x00
#define REG_STATUS	0x04
#define REG_WAKEUP_EN	0x08
#define REG_CYCLE	0x0c
#define REG_STALL	0x10
#define REG_CTBIR0	0x20
#define REG_CTPPR1	0x2c

#define CTRL_WRITABLE	(0xffff0000 | CTRL_ENABLE | CTRL_COUNTER_ENABLE | CTRL_SINGLE_STEP)

u32 icss_constant(const struct icss_core *c, unsigned int index)
{
	static const u32 bases[32] = {
		0x00020000, 0x48040000, 0x4802a000, 0x00030000, 0x00026000, 0x48060000,
		0x48030000, 0x00028000, 0x46000000, 0x4a100000, 0x48318000, 0x48022000,
		0x48024000, 0x48310000, 0x481cc000, 0x481d0000, 0x481a0000, 0x4819c000,
		0x48300000, 0x48302000, 0x48304000, 0x00032400, 0x480c8000, 0x480ca000,
		0x00000000, 0x00002000, 0x0002e000, 0x00032000, 0x00000000, 0x49000000,
		0x40000000, 0x80000000,
	};
	u16 page;

	if (index < 24)
		return bases[index];
	page = c->table[(index - 24) / 2] >> (index % 2 * 16);
	return bases[index] | (index < 28 ? page & 0xf : page) << 8;
}

static bool counting(const struct icss_core *c)
{
	return c->ctrl & CTRL_ENABLE && c->ctrl & CTRL_COUNTER_ENABLE;
}

/* Bring CYCLE up to the present. It does not wrap: it switches itself off. */
static void count(struct icss *ss, struct icss_core *c)
{
	if (counting(c)) {
		c->cycles = icss_min(c->cycles + ss->now - c->cycles_at, U32_MAX);
		if (c->cycles == U32_MAX) {
			c->ctrl &= ~CTRL_COUNTER_ENABLE;
			icss_changed(ss);
		}
	}
	c->cycles_at = ss->now;
}

void icss_ctrl_tick(struct icss *ss, struct icss_core *c)
{
	count(ss, c);
	if (counting(c))
		icss_schedule(ss, ss->now + (U32_MAX - c->cycles));
	if (c->hang_at <= ss->now) {
		c->hang_at = ICSS_NEVER;
		c->hung = true;
		c->s.ready = ICSS_NEVER;
		icss_changed(ss);
	}
	icss_schedule(ss, c->hang_at);
}

/* Count down to the hang that a fault asks for, or end a hang that none asks for. */
void icss_arm_hang(struct icss *ss, struct icss_core *c)
{
	c->hang_at = ICSS_NEVER;
	if (!(c->ctrl & CTRL_ENABLE))
		return;
	if (c->hang_after != ICSS_NEVER) {
		c->hang_at = ss->now + c->hang_after;
		icss_schedule(ss, c->hang_at);
	} else if (c->hung) {
		c->hung = false;
		c->s.ready = ss->now;
	}
}

void icss_stop(struct icss *ss, struct icss_core *c)
{
	count(ss, c);
	c->stopped_at = ss->now;
	c->ctrl &= ~CTRL_ENABLE;
	c->s.ready = ICSS_NEVER;
	c->hang_at = ICSS_NEVER;
	c->waiting = false;
	c->hung = false;
	icss_changed(ss);
}

static void write_control(struct icss *ss, struct icss_core *c, u32 value)
{
	bool reset = !(value & CTRL_SOFT_RST_N);
	bool start = value & CTRL_ENABLE && (reset || !(c->ctrl & CTRL_ENABLE));

	count(ss, c);
	if (reset || !(value & CTRL_ENABLE))
		icss_stop(ss, c);
	c->ctrl = (value & CTRL_WRITABLE) | (c->ctrl & value & CTRL_SLEEPING);
	/* A reset leaves the registers, and so the pins, as they are. */
	if (reset) {
		c->s.pc = value >> 16;
		c->s.loop_count = 0;
		c->s.asleep = false;
		c->ctrl &= ~CTRL_SLEEPING;
	}
	if (start) {
		c->s.ready = ss->now;
		icss_arm_hang(ss, c);
	}
	icss_schedule(ss, ss->now);
}

static void clear_counters(struct icss *ss, struct icss_core *c)
{
	count(ss, c);
	if (counting(c)) {
		icss_complain(ss, c, "CYCLE is written while it counts");
		return;
	}
	c->cycles = 0;
	c->s.stalls = 0;
}

static bool plain(u32 *reg, u32 *value, bool write)
{
	if (write)
		*reg = *value;
	else
		*value = *reg;
	return true;
}

bool icss_ctrl_register(struct icss *ss, struct icss_core *c, u32 offset, u32 *value, bool write)
{
	switch (offset) {
	case REG_CONTROL:
		if (write)
			write_control(ss, c, *value);
		*value = c->ctrl | CTRL_SOFT_RST_N | (c->ctrl & CTRL_ENABLE ? CTRL_RUNSTATE : 0);
		return true;
	case REG_STATUS:
		*value = c->s.pc;
		return true;
	case REG_WAKEUP_EN:
		return plain(&c->wakeup, value, write);
	case REG_CYCLE:
		if (write)
			clear_counters(ss, c);
		count(ss, c);
		*value = c->cycles;
		ss->timer_read = true;
		return true;
	case REG_STALL:
		*value = c->s.stalls;
		ss->timer_read = true;
		return true;
	case REG_CTBIR0 ... REG_CTPPR1:
		return plain(&c->table[(offset - REG_CTBIR0) / 4], value, write);
	default:
		return false;
	}
}

bool icss_debug_register(struct icss *ss, struct icss_core *c, u32 offset, u32 *value, bool write)
{
	if (c->ctrl & CTRL_ENABLE)
		icss_complain(ss, c, "its debug registers are used while it runs");
	if (offset >= ICSS_REG_BYTES)
		*value = icss_constant(c, (offset - ICSS_REG_BYTES) / 4);
	else if (write)
		icss_write_bytes(ss, c, offset, (u8 *)value, 4, ss->now + 1);
	else if (offset == 4 * 31)
		*value = ss->intc.seen | ss->ops->read_pins(ss, c->id, ICSS_PIN_BITS);
	else
		*value = c->s.r[offset / 4];
	return true;
}
