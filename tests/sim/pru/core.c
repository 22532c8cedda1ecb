// SPDX-License-Identifier: GPL-2.0
/* What each instruction does, and how long it takes. */
#include "internal.h"

#define R31_STROBE	BIT(5)
#define R31_VECTOR	0xf

/* Ask the world only for the pins of @mask: each one costs it time. */
static void sample_r31(struct icss *ss, struct icss_core *c, u32 mask)
{
	mask &= ICSS_PIN_BITS;
	c->s.r[31] = ss->intc.seen;
	if (!mask)
		return;
	c->s.r[31] |= ss->ops->read_pins(ss, c->id, mask) & mask;
	if (ss->tracing)
		ss->pins_quiet_until = icss_min(ss->pins_quiet_until,
						ss->ops->pins_quiet_until(ss, c->id, mask));
}

static inline u32 r31_bits(struct icss_field f)
{
	return f.reg == 31 ? f.mask << f.shift : 0;
}

/* The side effects of a write to R28 or above that is complete at @end. */
static void written(struct icss *ss, struct icss_core *c, unsigned int reg, u32 mask, u64 end)
{
	u32 value = c->s.r[reg];

	if (reg < 30) {
		c->mac_ready = end + 1;
	} else if (reg == 30 && value != c->pins) {
		c->pins = value;
		ss->ops->write_pins(ss, c->id, value, end);
		icss_changed(ss);
	} else if (reg == 31 && value & mask & R31_STROBE) {
		icss_raise(ss, EVENT_R31 + (value & R31_VECTOR));
	}
}

static inline void put(struct icss *ss, struct icss_core *c, struct icss_field f, u32 value)
{
	u32 mask = f.mask << f.shift;

	c->s.r[f.reg] = (c->s.r[f.reg] & ~mask) | (value << f.shift & mask);
	if (f.reg >= 28)
		written(ss, c, f.reg, mask, ss->now + 1);
}

bool icss_range_ok(struct icss *ss, struct icss_core *c, u32 start, u32 length, u32 limit)
{
	if (length && start + length <= limit)
		return true;
	icss_crash(ss, c, "%u bytes from r%u.b%u do not fit r0 to r%u", length, start / 4,
		   start % 4, limit / 4 - 1);
	return false;
}

void icss_write_bytes(struct icss *ss, struct icss_core *c, u32 start, const u8 *from, u32 length,
		      u64 end)
{
	memcpy(c->s.bytes + start, from, length);
	for (u32 reg = icss_max(start / 4, 28); 4 * reg < start + length; reg++)
		written(ss, c, reg, 4 * reg >= start ? U32_MAX : U32_MAX << 8, end);
}

static void read_bytes(struct icss *ss, struct icss_core *c, u32 start, u8 *to, u32 length)
{
	if (start + length > 4 * 31)
		sample_r31(ss, c, U32_MAX);
	memcpy(to, c->s.bytes + start, length);
}

static inline void go_to(struct icss *ss, struct icss_core *c, u32 pc, u64 end)
{
	c->s.pc = pc;
	/* The instruction may have stopped its own core. */
	if (c->s.ready != ICSS_NEVER)
		c->s.ready = end;
	if (c->ctrl & CTRL_SINGLE_STEP)
		icss_stop(ss, c);
}

/* Finish an instruction that does not branch. */
void icss_retire(struct icss *ss, struct icss_core *c, u64 started, u64 end)
{
	struct icss_state *s = &c->s;
	u32 pc = s->pc + 1;

	if (s->loop_count && pc == s->loop_end && --s->loop_count)
		pc = s->loop_top;
	if (c->ctrl & CTRL_COUNTER_ENABLE)
		s->stalls += end - started - 1;
	go_to(ss, c, pc, end);
}

static void jump(struct icss *ss, struct icss_core *c, u16 pc)
{
	if (c->s.loop_count && pc == c->s.loop_end)
		icss_crash(ss, c, "a branch to the end of an unfinished LOOP is undefined");
	else
		go_to(ss, c, pc, ss->now + 1);
}

/* The carry is the bit just above the destination. */
static u32 add(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u64 a, u64 b)
{
	bool subtract = in->op != ICSS_ADD && in->op != ICSS_ADC;
	u64 sum;

	if (in->op == ICSS_ADC || in->op == ICSS_SUC || in->op == ICSS_RSC) {
		if (c->s.carry_is_borrow != subtract)
			icss_complain(ss, c, "the carry passes between a sum and a difference");
		b += c->s.carry;
	}
	sum = subtract ? a - b : a + b;
	c->s.carry = sum & (in->dst.mask + 1ULL);
	c->s.carry_is_borrow = subtract;
	return sum;
}

static inline u32 compute(struct icss *ss, struct icss_core *c, const struct icss_insn *in,
			  u32 a, u32 b)
{
	switch (in->op) {
	case ICSS_ADD ... ICSS_SUC:
		return add(ss, c, in, a, b);
	case ICSS_RSB:
	case ICSS_RSC:
		return add(ss, c, in, b, a);
	case ICSS_LSL:
		return a << b % 32;
	case ICSS_LSR:
		return a >> b % 32;
	case ICSS_AND:
		return a & b;
	case ICSS_OR:
		return a | b;
	case ICSS_XOR:
		return a ^ b;
	case ICSS_NOT:
		return ~a;
	case ICSS_MIN:
		return icss_min(a, b);
	case ICSS_MAX:
		return icss_max(a, b);
	case ICSS_CLR:
		return a & ~BIT(b % 32);
	case ICSS_SET:
		return a | BIT(b % 32);
	case ICSS_LMBD:
		a = b & 1 ? a : ~a & in->src.mask;
		return a ? 31 - __builtin_clz(a) : 32;
	default:
		return b;
	}
}

static inline bool taken(const struct icss_insn *in, u32 a, u32 b)
{
	if (in->op == ICSS_QBB)
		return in->condition & (a >> b % 32 & 1 ? ICSS_IF_SET : ICSS_IF_CLEAR);
	return in->condition & (b < a ? ICSS_IF_LESS : b > a ? ICSS_IF_GREATER : ICSS_IF_EQUAL);
}

static void start_loop(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u32 count)
{
	struct icss_state *s = &c->s;

	if (count > 0xffff) {
		icss_crash(ss, c, "a LOOP count of %u does not fit 16 bits", count);
	} else if (in->offset < 2) {
		icss_crash(ss, c, "a LOOP has no body");
	} else if (s->loop_count && s->pc >= s->loop_top && s->pc < s->loop_end) {
		icss_crash(ss, c, "a LOOP lies inside another");
	} else {
		s->loop_count = count;
		s->loop_top = s->pc + 1;
		s->loop_end = s->pc + in->offset;
		go_to(ss, c, count ? s->loop_top : s->loop_end, ss->now + 1);
	}
}

/* Follow a pointer of MVIx, and step it. */
static u32 follow(struct icss *ss, struct icss_core *c, struct icss_field f, u8 pointer, u32 length)
{
	u8 start = icss_peek(&c->s, f);

	if (pointer == ICSS_PRE_DECREMENT)
		start -= length;
	put(ss, c, f, pointer == ICSS_POST_INCREMENT ? start + length : start);
	return start;
}

static void move(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u32 value)
{
	u32 start;

	icss_changed(ss);
	if (in->src_pointer) {
		start = follow(ss, c, in->src, in->src_pointer, in->length);
		if (!icss_range_ok(ss, c, start, in->length, ICSS_REG_BYTES))
			return;
		read_bytes(ss, c, start, (u8 *)&value, in->length);
	}
	value &= U32_MAX >> (32 - 8 * in->length);
	if (in->dst_pointer) {
		start = follow(ss, c, in->dst, in->dst_pointer, in->length);
		if (!icss_range_ok(ss, c, start, in->length, ICSS_REG_BYTES))
			return;
		icss_write_bytes(ss, c, start, (u8 *)&value, in->length, ss->now + 1);
	} else {
		put(ss, c, in->dst, value);
	}
	icss_retire(ss, c, ss->now, ss->now + 1);
}

static void burst(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u32 address)
{
	u32 length = icss_length(&c->s, in);
	u8 data[ICSS_REG_BYTES];
	u64 end;

	if (!icss_range_ok(ss, c, in->start, length, ICSS_REG_BYTES))
		return;
	if (!in->src.mask)
		address += icss_constant(c, in->device);
	if (in->op == ICSS_STORE)
		read_bytes(ss, c, in->start, data, length);
	end = icss_access(ss, c, address, data, length, in->op == ICSS_STORE);
	if (end == ICSS_NEVER)
		return;
	if (in->op == ICSS_LOAD)
		icss_write_bytes(ss, c, in->start, data, length, end);
	icss_retire(ss, c, ss->now, end);
}

/* A sleeping core stays at its SLP, and looks at R31 in every cycle. */
static void sleep_on(struct icss *ss, struct icss_core *c, const struct icss_insn *in)
{
	u32 mask = in->flag ? c->wakeup : 0;

	if (!c->s.asleep)
		c->ctrl |= CTRL_SLEEPING;
	sample_r31(ss, c, mask);
	if (c->s.r[31] & mask)
		c->ctrl &= ~CTRL_SLEEPING;
	c->s.asleep = c->ctrl & CTRL_SLEEPING;
	if (!c->s.asleep) {
		icss_retire(ss, c, ss->now, ss->now + 1);
		return;
	}
	c->s.stalls += !!(c->ctrl & CTRL_COUNTER_ENABLE);
	c->s.ready++;
}

void icss_execute(struct icss *ss, struct icss_core *c)
{
	struct icss_state *s = &c->s;
	struct icss_insn *in;
	u32 a, b;

	ss->now = s->ready;
	ss->executed++;
	if (s->pc >= ICSS_IRAM_WORDS) {
		icss_crash(ss, c, "there is no instruction memory here");
		return;
	}
	/* A loader writes instruction memory directly, so any word may be new. */
	in = &c->decoded[s->pc];
	if (in->word != c->iram[s->pc])
		icss_decode(in, c->iram[s->pc]);

	if (in->src.reg == 31 || in->op2.reg == 31) {
		u32 mask = r31_bits(in->src) | r31_bits(in->op2);

		if (in->op == ICSS_QBB && !in->op2.mask)
			mask &= BIT(in->immediate % 32) << in->src.shift;
		sample_r31(ss, c, mask);
	}
	a = icss_peek(s, in->src);
	b = in->op2.mask ? icss_peek(s, in->op2) : in->immediate;

	switch (in->op) {
	case ICSS_ADD ... ICSS_LDI:
		put(ss, c, in->dst, compute(ss, c, in, a, b));
		icss_retire(ss, c, ss->now, ss->now + 1);
		break;
	case ICSS_JAL:
		put(ss, c, in->dst, s->pc + 1);
		jump(ss, c, b);
		break;
	case ICSS_JMP:
		jump(ss, c, b);
		break;
	case ICSS_QB:
	case ICSS_QBB:
		if (taken(in, a, b))
			jump(ss, c, s->pc + in->offset);
		else
			icss_retire(ss, c, ss->now, ss->now + 1);
		break;
	case ICSS_LOOP:
		start_loop(ss, c, in, b);
		break;
	case ICSS_MVI:
		move(ss, c, in, a);
		break;
	case ICSS_LOAD:
	case ICSS_STORE:
		burst(ss, c, in, a + b);
		break;
	case ICSS_XIN ... ICSS_XCHG:
		icss_transfer(ss, c, in);
		break;
	case ICSS_SLP:
		sleep_on(ss, c, in);
		break;
	case ICSS_HALT:
		icss_stop(ss, c);
		break;
	default:
		icss_crash(ss, c, "illegal instruction 0x%08x", in->word);
	}
}
