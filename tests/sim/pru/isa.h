/* SPDX-License-Identifier: GPL-2.0 */
/* The instructions of the AM335x PRU (core revision 3), decoded. */
#ifndef ICSS_ISA_H
#define ICSS_ISA_H

#include "portable.h"

enum icss_op {
	/* In the order of their encoding. */
	ICSS_ADD, ICSS_ADC, ICSS_SUB, ICSS_SUC, ICSS_LSL, ICSS_LSR, ICSS_RSB, ICSS_RSC,
	ICSS_AND, ICSS_OR, ICSS_XOR, ICSS_NOT, ICSS_MIN, ICSS_MAX, ICSS_CLR, ICSS_SET,
	ICSS_LMBD, ICSS_LDI, ICSS_JMP, ICSS_JAL, ICSS_QB, ICSS_QBB, ICSS_LOOP, ICSS_MVI,
	ICSS_LOAD, ICSS_STORE, ICSS_XIN, ICSS_XOUT, ICSS_XCHG, ICSS_SLP, ICSS_HALT,
	ICSS_ILLEGAL,
};

/* ICSS_QB branches on these relations of op2 to src, and ICSS_QBB on these values of a bit. */
enum { ICSS_IF_LESS = 1, ICSS_IF_EQUAL = 2, ICSS_IF_GREATER = 4 };
enum { ICSS_IF_CLEAR = 1, ICSS_IF_SET = 2 };

/* How ICSS_MVI uses a field: as the data, or as a byte address in the register file. */
enum icss_pointer { ICSS_DIRECT, ICSS_INDIRECT, ICSS_POST_INCREMENT, ICSS_PRE_DECREMENT };

/* A byte, a half or the whole of a register. No field has a mask of 0. */
struct icss_field {
	u32 mask;	/* right-aligned */
	u8 reg;
	u8 shift;
};

struct icss_insn {
	u32 word;
	struct icss_field dst, src, op2;
	u16 immediate;		/* stands in for op2 where that is no field */
	s16 offset;		/* of a branch's target or a loop's end, in instructions */
	u8 op;
	u8 condition;
	u8 start;		/* a burst's first byte in the register file */
	u8 length;		/* in bytes; 0 for what byte length_in of R0 says */
	u8 length_in;
	u8 device;		/* of a transfer; the constant of a burst without src */
	u8 dst_pointer, src_pointer;
	bool flag;		/* SLP wakes on status; LOOP is interruptible */
};

void icss_decode(struct icss_insn *in, u32 word);

#endif
