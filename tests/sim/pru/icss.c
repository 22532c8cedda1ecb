// SPDX-License-Identifier: GPL-2.0
/* Power-up, the order of events, and complaints. */
#include "internal.h"

static __printf(3, 0) void report(struct icss *ss, struct icss_core *c, const char *fmt,
				  va_list args)
{
	char text[160];
	int used;

	if (c)
		used = snprintf(text, sizeof(text), "PRU%u at 0x%04x: ", c->id, 4 * c->s.pc);
	else
		used = snprintf(text, sizeof(text), "PRU subsystem: ");
	vsnprintf(text + used, sizeof(text) - used, fmt, args);
	ss->ops->complain(ss, text);
	icss_changed(ss);
}

void icss_complain(struct icss *ss, struct icss_core *c, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(ss, c, fmt, args);
	va_end(args);
}

void icss_crash(struct icss *ss, struct icss_core *c, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(ss, c, fmt, args);
	va_end(args);
	if (c)
		icss_stop(ss, c);
}

/* Multiply and fold: each bit of the result depends on every bit of @x. */
u64 icss_hash(u64 x)
{
	for (int round = 0; round < 3; round++) {
		x = (x + 1) * 0x9e3779b97f4a7c15ULL;
		x ^= x >> 29;
	}
	return x;
}

static void scramble(struct icss *ss, void *memory, size_t size)
{
	u8 *bytes = memory;

	for (size_t i = 0; i < size; i++)
		bytes[i] = icss_hash(&bytes[i] - (u8 *)ss);
}

static void power_up(struct icss *ss)
{
	ss->cfg[0] = 0x47000000;
	ss->cfg[CFG_SYSCFG] = 0x1a;
	ss->iep.config = 0x550;
	ss->iep.due = ICSS_NEVER;
	scramble(ss, ss->dram, sizeof(ss->dram));
	scramble(ss, ss->shared, sizeof(ss->shared));
	for (int i = 0; i < ICSS_BANKS; i++) {
		scramble(ss, ss->bank[i].bytes, ICSS_BANK_BYTES);
		ss->bank[i].written_at = ICSS_NEVER;
	}
	for (int i = 0; i < ICSS_CORES; i++) {
		struct icss_core *c = &ss->core[i];

		c->id = i;
		c->s.ready = ICSS_NEVER;
		c->hang_at = ICSS_NEVER;
		scramble(ss, c->s.r, 30 * sizeof(u32));
		/* A core that strays from its program meets an illegal instruction. */
		memset(c->iram, 0xa5, sizeof(c->iram));
		for (int pc = 0; pc < ICSS_IRAM_WORDS; pc++)
			icss_decode(&c->decoded[pc], c->iram[pc]);
	}
}

void icss_init(struct icss *ss, const struct icss_ops *ops)
{
	memset(ss, 0, sizeof(*ss));
	ss->ops = ops;
	ss->intc.polarity = U64_MAX;
	for (int i = 0; i < ICSS_CORES; i++)
		ss->core[i].hang_after = ICSS_NEVER;
	power_up(ss);
}

void icss_expect_halted(struct icss *ss, const char *when)
{
	for (int i = 0; i < ICSS_CORES; i++)
		if (ss->core[i].ctrl & CTRL_ENABLE)
			icss_complain(ss, &ss->core[i], "it still runs %s", when);
}

/* The events' polarity comes back low, which is the worse case. */
void icss_lose_power(struct icss *ss)
{
	icss_expect_halted(ss, "as the subsystem loses power");
	for (int i = 0; i < ICSS_CORES; i++) {
		struct icss_core *c = &ss->core[i];
		u64 hang_after = c->hang_after;

		memset(c, 0, sizeof(*c));
		c->hang_after = hang_after;
		ss->ops->write_pins(ss, i, 0, ss->now + 1);
	}
	memset(ss->cfg, 0, sizeof(ss->cfg));
	memset(&ss->intc, 0, sizeof(ss->intc));
	memset(&ss->iep, 0, sizeof(ss->iep));
	power_up(ss);
	icss_changed(ss);
}

static void tick(struct icss *ss)
{
	ss->now = icss_max(ss->now, ss->due);
	ss->due = ICSS_NEVER;
	icss_ddr_tick(ss);
	icss_iep_tick(ss);
	icss_intc_tick(ss);
	for (int i = 0; i < ICSS_CORES; i++)
		icss_ctrl_tick(ss, &ss->core[i]);
}

void icss_run(struct icss *ss, u64 until)
{
	struct icss_core *c;

	for (;;) {
		c = icss_next_core(ss);
		if (ss->due <= c->s.ready) {
			if (ss->due >= until)
				break;
			tick(ss);
		} else if (c->s.ready >= until) {
			break;
		} else if (c->s.ready < ss->skip_at || ss->no_skip) {
			icss_execute(ss, c);
		} else {
			icss_skip(ss, until);
		}
	}
	ss->now = icss_max(ss->now, until);
	ss->idle_until = icss_min(icss_max(ss->idle_until, c->s.ready), ss->due);
}
