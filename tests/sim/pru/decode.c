// SPDX-License-Identifier: GPL-2.0
/* From an instruction word to its operation and operands. */
#include "isa.h"

/* Length codes from this one on name a byte of R0. */
#define LENGTH_IN_R0	124

static u32 bits(u32 word, unsigned int high, unsigned int low)
{
	return word >> low & (BIT(high - low + 1) - 1);
}

/* The five bits from @low name a register, and the next three a part of it. */
static struct icss_field field(u32 word, unsigned int low)
{
	static const u8 shifts[] = { 0, 8, 16, 24, 0, 8, 16, 0 };
	u32 part = bits(word, low + 7, low + 5);

	return (struct icss_field) {
		.mask = part < 4 ? 0xff : part < 7 ? 0xffff : U32_MAX,
		.reg = bits(word, low + 4, low),
		.shift = shifts[part],
	};
}

static void decode_op2(struct icss_insn *in, unsigned int immediate_low)
{
	if (in->word & BIT(24))
		in->immediate = bits(in->word, 23, immediate_low);
	else
		in->op2 = field(in->word, 16);
}

static void decode_alu(struct icss_insn *in, enum icss_op op)
{
	in->op = op;
	in->dst = field(in->word, 0);
	in->src = field(in->word, 8);
	if (op != ICSS_NOT)
		decode_op2(in, 16);
}

static void decode_range(struct icss_insn *in, u32 length_code)
{
	in->start = 4 * bits(in->word, 4, 0) + bits(in->word, 6, 5);
	if (length_code < LENGTH_IN_R0)
		in->length = length_code + 1;
	else
		in->length_in = length_code - LENGTH_IN_R0;
}

static void decode_burst(struct icss_insn *in, bool from_constant)
{
	u32 word = in->word;

	in->op = word & BIT(28) ? ICSS_LOAD : ICSS_STORE;
	decode_range(in, bits(word, 27, 25) << 4 | bits(word, 15, 13) << 1 | bits(word, 7, 7));
	decode_op2(in, 16);
	if (from_constant)
		in->device = bits(word, 12, 8);
	else
		in->src = (struct icss_field) { .mask = U32_MAX, .reg = bits(word, 12, 8) };
}

static void decode_branch(struct icss_insn *in, enum icss_op op, u32 condition)
{
	int offset = bits(in->word, 26, 25) << 8 | bits(in->word, 7, 0);

	in->op = op;
	in->condition = condition;
	in->offset = offset < 512 ? offset : offset - 1024;
	in->src = field(in->word, 8);
	decode_op2(in, 16);
}

static void decode_transfer(struct icss_insn *in)
{
	u32 direction = bits(in->word, 24, 23);

	/* Bit 14 asks for a transfer with status, which no device of the AM335x takes. */
	if (!direction || in->word & BIT(14))
		return;
	in->op = ICSS_XIN + direction - 1;
	in->device = bits(in->word, 22, 15);
	decode_range(in, bits(in->word, 13, 7));
}

static bool can_point(struct icss_field f, enum icss_pointer pointer)
{
	return pointer == ICSS_DIRECT || (f.reg == 1 && f.mask == 0xff);
}

static void decode_move(struct icss_insn *in)
{
	u32 size = bits(in->word, 20, 16);

	in->dst = field(in->word, 0);
	in->src = field(in->word, 8);
	in->dst_pointer = bits(in->word, 24, 23);
	in->src_pointer = bits(in->word, 22, 21);
	if (size > 2 || !(in->dst_pointer || in->src_pointer) ||
	    !can_point(in->dst, in->dst_pointer) || !can_point(in->src, in->src_pointer))
		return;
	in->op = ICSS_MVI;
	in->length = 1 << size;
}

static void decode_format2(struct icss_insn *in)
{
	u32 word = in->word;

	switch (bits(word, 28, 25)) {
	case 0:
		in->op = ICSS_JMP;
		decode_op2(in, 8);
		break;
	case 1:
		in->op = ICSS_JAL;
		in->dst = field(word, 0);
		decode_op2(in, 8);
		break;
	case 2:
		in->op = ICSS_LDI;
		in->dst = field(word, 0);
		in->immediate = bits(word, 23, 8);
		break;
	case 3:
		decode_alu(in, ICSS_LMBD);
		break;
	case 5:
		in->op = ICSS_HALT;
		break;
	case 6:
		decode_move(in);
		break;
	case 7:
		decode_transfer(in);
		break;
	case 8:
		in->op = ICSS_LOOP;
		in->offset = bits(word, 7, 0);
		in->flag = word & BIT(15);
		decode_op2(in, 16);
		in->immediate++;
		break;
	case 15:
		in->op = ICSS_SLP;
		in->flag = word & BIT(23);
		break;
	}
}

void icss_decode(struct icss_insn *in, u32 word)
{
	*in = (struct icss_insn) { .word = word, .op = ICSS_ILLEGAL };

	switch (bits(word, 31, 29)) {
	case 0:
		decode_alu(in, bits(word, 28, 25));
		break;
	case 1:
		decode_format2(in);
		break;
	case 2:
	case 3:
		if (bits(word, 29, 27))
			decode_branch(in, ICSS_QB, bits(word, 29, 27));
		break;
	case 4:
		decode_burst(in, true);
		break;
	case 6:
		if (bits(word, 28, 28) != bits(word, 27, 27))
			decode_branch(in, ICSS_QBB, bits(word, 28, 27));
		break;
	case 7:
		decode_burst(in, false);
		break;
	}
}
