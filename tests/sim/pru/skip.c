// SPDX-License-Identifier: GPL-2.0
/*
 * Skip through waiting loops, exactly.
 *
 * Both cores are watched for two turns of a loop that changes nothing but their
 * registers. If every value that differs between the turns comes from sums,
 * copies and timers alone, and both turns add the same to each register, then so
 * does every later turn, until a sum wraps or a branch goes the other way. The
 * turns before that are done in one multiplication.
 */
#include "internal.h"

/* A core that is busy for longer than this takes no part in the loop. */
#define PARKED_CYCLES	64
#define MAX_BACKOFF	2048

/* The subsystem between two instructions. */
struct mark {
	u64 cycle;
	struct icss_state core[ICSS_CORES];
	u64 busy_for[ICSS_PORTS];
};

struct watch {
	struct icss *ss;
	u64 until, changes;
	u64 horizon;			/* when something outside the loop happens */
	bool active[ICSS_CORES];
	u32 moving[ICSS_CORES][32];	/* the field of each register that differs by turn */
	u64 turns;			/* that are known to go like the two watched */
};

static u64 busy_for(const struct icss *ss, unsigned int port, u64 cycle)
{
	return icss_max(ss->busy_until[port], cycle) - cycle;
}

static void set_mark(struct icss *ss, struct mark *mark)
{
	mark->cycle = icss_next_core(ss)->s.ready;
	for (int i = 0; i < ICSS_CORES; i++)
		mark->core[i] = ss->core[i].s;
	for (int port = 0; port < ICSS_PORTS; port++)
		mark->busy_for[port] = busy_for(ss, port, mark->cycle);
}

static bool is_back_at(const struct watch *w, const struct mark *mark)
{
	u64 cycle = icss_next_core(w->ss)->s.ready;

	for (int i = 0; i < ICSS_CORES; i++) {
		const struct icss_state *now = &w->ss->core[i].s, *then = &mark->core[i];

		if (w->active[i] &&
		    (now->pc != then->pc || now->ready - cycle != then->ready - mark->cycle ||
		     now->carry != then->carry || now->carry_is_borrow != then->carry_is_borrow ||
		     now->asleep != then->asleep || !now->loop_count != !then->loop_count ||
		     now->loop_top != then->loop_top || now->loop_end != then->loop_end))
			return false;
	}
	for (int port = 0; port < ICSS_PORTS; port++)
		if (busy_for(w->ss, port, cycle) != mark->busy_for[port])
			return false;
	return true;
}

/* The result of an instruction before it is cut to the width of its destination. */
static s64 uncut_result(const struct icss_traced *t, bool carry, const struct icss_state *after)
{
	switch (t->in->op) {
	case ICSS_ADD:
	case ICSS_ADC:
		return t->a + t->b + (t->in->op == ICSS_ADC && carry);
	case ICSS_SUB:
	case ICSS_SUC:
		return t->a - t->b - (t->in->op == ICSS_SUC && carry);
	case ICSS_RSB:
	case ICSS_RSC:
		return t->b - t->a - (t->in->op == ICSS_RSC && carry);
	case ICSS_AND:
		return t->a & t->b;
	case ICSS_OR:
		return t->a | t->b;
	case ICSS_MIN:
		return icss_min(t->a, t->b);
	case ICSS_MAX:
		return icss_max(t->a, t->b);
	case ICSS_LOAD:
		return t->length == 4 && t->in->start % 4 == 0 ? after->r[t->in->start / 4] : 0;
	default:
		return 0;
	}
}

/* Run one instruction and note what it did. Returns whether a skipped loop may hold it. */
static bool trace(struct watch *w, struct icss_traced *t)
{
	struct icss *ss = w->ss;
	struct icss_core *c = icss_next_core(ss);
	struct icss_state before = c->s;
	const struct icss_insn *in;

	if (before.ready >= icss_min(w->until, w->horizon))
		return false;
	ss->timer_read = false;
	icss_execute(ss, c);
	if (ss->changes != w->changes)
		return false;

	in = &c->decoded[before.pc];
	before.r[31] = c->s.r[31];
	t->in = in;
	t->core = c->id;
	t->length = icss_length(&before, in);
	t->a = icss_peek(&before, in->src);
	t->b = in->op2.mask ? icss_peek(&before, in->op2) : in->immediate;
	t->result = uncut_result(t, before.carry, &c->s);
	/* A value that grows could come to strobe an event, or lie across two registers. */
	return in->dst.reg != 31 && !(ss->timer_read && (in->start % 4 || in->start >= 4 * 30));
}

/* Allow only the turns in which a value that went from @first to @second stays in range. */
static void keep_within(struct watch *w, s64 first, s64 second, s64 low, s64 high)
{
	if (first < low || first > high)
		w->turns = 0;
	else if (second > first)
		w->turns = icss_min(w->turns, (high - second) / (second - first));
	else if (second < first)
		w->turns = icss_min(w->turns, (second - low) / (first - second));
}

/* The bits above @mask must not change. */
static void keep_high_bits(struct watch *w, s64 first, s64 second, s64 mask)
{
	keep_within(w, first, second, second & ~mask, second | mask);
}

static void keep_order(struct watch *w, const struct icss_traced *t1, const struct icss_traced *t2)
{
	s64 gap = t2->b - t2->a, far = BIT_ULL(33);

	keep_within(w, t1->b - t1->a, gap, gap < 0 ? -far : gap > 0, gap > 0 ? far : -(gap < 0));
}

/* A part of a moving field, or more than it, does not move evenly. */
static bool may_read(const u32 *moving, struct icss_field f)
{
	u32 bits = f.mask << f.shift;

	return !(moving[f.reg] & bits) || moving[f.reg] == bits;
}

static bool may_write(u32 *moving, u32 bits, bool moves)
{
	if (*moving & ~bits)
		return !moves && !(*moving & bits);
	*moving = moves ? bits : 0;
	return true;
}

static bool check_burst(struct watch *w, const struct icss_traced *t1, const struct icss_traced *t2)
{
	const struct icss_insn *in = t2->in;
	bool shifted = in->op >= ICSS_XIN && w->ss->cfg[CFG_SPP] & SPP_XFR_SHIFT_EN;
	u32 *moving = w->moving[t2->core], end = in->start + t2->length;

	if (t1->length != t2->length || ((!in->length || shifted) && moving[0]))
		return false;
	keep_high_bits(w, t1->result, t2->result, U32_MAX);
	for (u32 reg = in->start / 4; 4 * reg < end; reg++) {
		u32 bits = U32_MAX << 8 * (icss_max(in->start, 4 * reg) - 4 * reg) &
			   U32_MAX >> 8 * (4 * reg + 4 - icss_min(end, 4 * reg + 4));

		if (in->op == ICSS_STORE || in->op == ICSS_XOUT ? moving[reg] & bits :
		    !may_write(&moving[reg], bits, t1->result != t2->result))
			return false;
	}
	return true;
}

/* Whether an instruction whose operands differ by turn is even, and for how long. */
static bool check_moving(struct watch *w, const struct icss_traced *t1,
			 const struct icss_traced *t2)
{
	const struct icss_insn *in = t2->in;
	bool twice = t1->a == t1->b && t2->a == t2->b;

	switch (in->op) {
	case ICSS_ADD ... ICSS_SUC:
	case ICSS_RSB:
	case ICSS_RSC:
		return true;
	case ICSS_AND:
		return twice;
	case ICSS_OR:
		return twice || (!t1->b && !t2->b);
	case ICSS_MIN:
	case ICSS_MAX:
	case ICSS_QB:
		keep_order(w, t1, t2);
		return true;
	case ICSS_QBB:
		keep_high_bits(w, t1->a, t2->a, BIT(t2->b % 32) - 1);
		return t1->b == t2->b;
	default:
		return false;
	}
}

static bool check(struct watch *w, const struct icss_traced *t1, const struct icss_traced *t2)
{
	const struct icss_insn *in = t2->in;
	u32 *moving = w->moving[t2->core];
	bool moves = t1->result != t2->result;

	if (t1->in != in)
		return false;
	/* QBA has operands in its word, but looks at none. */
	if (in->op == ICSS_QB && in->condition == (ICSS_IF_LESS | ICSS_IF_EQUAL | ICSS_IF_GREATER))
		return true;
	if (!may_read(moving, in->src) || !may_read(moving, in->op2))
		return false;
	if ((t1->a != t2->a || t1->b != t2->b) && !check_moving(w, t1, t2))
		return false;
	if (in->op >= ICSS_LOAD && in->op <= ICSS_XCHG)
		return check_burst(w, t1, t2);
	if (!in->dst.mask)
		return true;
	keep_high_bits(w, t1->result, t2->result, in->dst.mask);
	return may_write(&moving[in->dst.reg], in->dst.mask << in->dst.shift, moves);
}

static bool grows_evenly(struct watch *w, const struct mark *marks)
{
	for (int i = 0; i < ICSS_CORES; i++) {
		const struct icss_state *s0 = &marks[0].core[i], *s1 = &marks[1].core[i];
		const struct icss_state *s2 = &w->ss->core[i].s;

		for (int reg = 0; reg < 31; reg++)
			if (s2->r[reg] - s1->r[reg] != s1->r[reg] - s0->r[reg])
				return false;
		if (s2->loop_count - s1->loop_count != s1->loop_count - s0->loop_count ||
		    s2->stalls - s1->stalls != s1->stalls - s0->stalls)
			return false;
		if (s2->loop_count)
			keep_within(w, s1->loop_count, s2->loop_count, 1, 0xffff);
	}
	return true;
}

/* Watch two turns, from marks[0] and from marks[1]. Returns whether they repeat. */
static bool watch_loop(struct watch *w, struct mark *marks)
{
	struct icss_traced *first = w->ss->trace[0], *second = w->ss->trace[1];
	unsigned int steps = 0;

	do {
		if (steps == ICSS_TRACE_STEPS || !trace(w, &first[steps++]))
			return false;
	} while (!is_back_at(w, &marks[0]));
	set_mark(w->ss, &marks[1]);
	for (unsigned int i = 0; i < steps; i++)
		if (!trace(w, &second[i]))
			return false;
	if (!is_back_at(w, &marks[1]) || !grows_evenly(w, marks))
		return false;

	/* The first round finds which fields move as a turn begins. */
	for (unsigned int i = 0; i < 2 * steps; i++)
		if (!check(w, &first[i % steps], &second[i % steps]))
			return false;
	return true;
}

/* Repeat, @turns times, all that happened since @mark. */
static void repeat(struct watch *w, const struct mark *mark, u64 turns, u64 period)
{
	struct icss *ss = w->ss;

	for (int port = 0; port < ICSS_PORTS; port++)
		if (mark->busy_for[port])
			ss->busy_until[port] += turns * period;
	for (int i = 0; i < ICSS_CORES; i++) {
		const struct icss_state *then = &mark->core[i];
		struct icss_state *s = &ss->core[i].s;

		if (!w->active[i])
			continue;
		for (int reg = 0; reg < 31; reg++)
			s->r[reg] += turns * (s->r[reg] - then->r[reg]);
		s->loop_count += turns * (s->loop_count - then->loop_count);
		s->stalls += turns * (s->stalls - then->stalls);
		s->ready += turns * period;
		if (ss->core[i].mac_ready > mark->cycle + 1)
			ss->core[i].mac_ready += turns * period;
	}
}

void icss_skip(struct icss *ss, u64 until)
{
	struct watch w = {
		.ss = ss, .until = until, .changes = ss->changes, .horizon = ss->due,
		.turns = U64_MAX,
	};
	struct mark marks[2];
	u64 cycle, period, turns = 0;
	bool repeats;

	set_mark(ss, &marks[0]);
	for (int i = 0; i < ICSS_CORES; i++) {
		w.active[i] = ss->core[i].s.ready <= marks[0].cycle + PARKED_CYCLES;
		if (!w.active[i])
			w.horizon = icss_min(w.horizon, ss->core[i].s.ready);
	}
	ss->pins_quiet_until = ICSS_NEVER;
	ss->tracing = true;
	repeats = watch_loop(&w, marks);
	ss->tracing = false;

	cycle = icss_next_core(ss)->s.ready;
	w.horizon = icss_min(w.horizon, ss->pins_quiet_until);
	if (repeats && cycle < w.horizon) {
		period = cycle - marks[1].cycle;
		w.turns = icss_min(w.turns, (w.horizon - cycle) / period);
		ss->idle_until = cycle + w.turns * period;
		turns = icss_min(w.turns, (icss_max(until, cycle) - cycle) / period);
		repeat(&w, &marks[1], turns, period);
		cycle += turns * period;
	}

	/* Watching is slower than running, so do less of it while it does not pay. */
	ss->skip_backoff = turns > 8 ? 0 : icss_min(2 * ss->skip_backoff + 3, MAX_BACKOFF);
	if (ss->changes == w.changes)
		ss->skip_at = cycle + ss->skip_backoff + icss_hash(cycle) % 4;
}
