// SPDX-License-Identifier: GPL-2.0
/* A disassembler that shows what the model's decoder made of a word. */
#include "host.h"

static const char *const names[] = {
	"add", "adc", "sub", "suc", "lsl", "lsr", "rsb", "rsc", "and", "or", "xor", "not", "min",
	"max", "clr", "set", "lmbd", "ldi", "jmp", "jal",
	[ICSS_XIN] = "xin", "xout", "xchg", "slp", "halt", "illegal",
};

static void print_field(const char *before, struct icss_field f)
{
	printf("%sr%u", before, f.reg);
	if (f.mask != U32_MAX)
		printf(".%c%u", f.mask == 0xff ? 'b' : 'w', f.shift / 8);
}

static void print_op2(const char *before, const struct icss_insn *in)
{
	if (in->op2.mask)
		print_field(before, in->op2);
	else if (in->op == ICSS_JMP || in->op == ICSS_JAL)
		printf("%s0x%x", before, 4 * in->immediate);
	else
		printf("%s%u", before, in->immediate);
}

static void print_length(const struct icss_insn *in)
{
	if (in->length)
		printf(", %u", in->length);
	else
		printf(", r0.b%u", in->length_in);
}

static void print_pointer(const char *before, struct icss_field f, enum icss_pointer pointer)
{
	printf("%s", before);
	print_field(pointer == ICSS_PRE_DECREMENT ? "*--" : pointer ? "*" : "", f);
	printf("%s", pointer == ICSS_POST_INCREMENT ? "++" : "");
}

static void print_branch(const struct icss_insn *in, u32 target)
{
	static const char *const relations[] = { "", "lt", "eq", "le", "gt", "ne", "ge", "a" };

	if (in->op == ICSS_QBB)
		printf("qbb%c 0x%x", in->condition == ICSS_IF_SET ? 's' : 'c', target);
	else
		printf("qb%s 0x%x", relations[in->condition], target);
	if (in->condition == ARRAY_SIZE(relations) - 1)
		return;
	print_field(", ", in->src);
	print_op2(", ", in);
}

static void print_burst(const struct icss_insn *in)
{
	printf("%cb%co r%u.b%u", in->op == ICSS_LOAD ? 'l' : 's', in->src.mask ? 'b' : 'c',
	       in->start / 4, in->start % 4);
	if (in->src.mask)
		print_field(", ", in->src);
	else
		printf(", %u", in->device);
	print_op2(", ", in);
	print_length(in);
}

void print_insn(u32 word, u32 address)
{
	struct icss_insn in;

	icss_decode(&in, word);
	printf("%s", names[in.op] ?: "");
	switch (in.op) {
	case ICSS_ADD ... ICSS_JAL:
		if (in.dst.mask)
			print_field(" ", in.dst);
		if (in.src.mask)
			print_field(", ", in.src);
		if (in.op != ICSS_NOT)
			print_op2(in.dst.mask ? ", " : " ", &in);
		break;
	case ICSS_QB:
	case ICSS_QBB:
		print_branch(&in, address + 4 * in.offset);
		break;
	case ICSS_LOOP:
		printf("%sloop 0x%x", in.flag ? "i" : "", address + 4 * in.offset);
		print_op2(", ", &in);
		break;
	case ICSS_MVI:
		printf("mvi%c", "bwd"[in.length / 2]);
		print_pointer(" ", in.dst, in.dst_pointer);
		print_pointer(", ", in.src, in.src_pointer);
		break;
	case ICSS_LOAD:
	case ICSS_STORE:
		print_burst(&in);
		break;
	case ICSS_XIN ... ICSS_XCHG:
		printf(" %u, r%u.b%u", in.device, in.start / 4, in.start % 4);
		print_length(&in);
		break;
	case ICSS_SLP:
		printf(" %u", in.flag);
		break;
	}
	printf("\n");
}
