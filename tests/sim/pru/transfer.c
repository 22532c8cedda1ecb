// SPDX-License-Identifier: GPL-2.0
/* XIN, XOUT and XCHG: the scratchpad, the other core and the multiplier. */
#include "internal.h"

#define DEVICE_MAC		0
#define DEVICE_BANK0		10
#define DEVICE_OTHER_CORE	14
#define DEVICE_FILL		254
#define DEVICE_ZERO		255

#define DIRECT_TIMEOUT_CYCLES	1024

#define MAC_FIRST_BYTE		(4 * 25)
#define MAC_PRODUCT_BYTE	(4 * 26)
#define MAC_END_BYTE		(4 * 28)
#define MAC_ACCUMULATE		BIT(0)
#define MAC_CARRY		BIT(1)

/* Whether the other core has this bank for its XOUT in this cycle. */
static bool loses_bank(struct icss *ss, struct icss_core *c, const struct icss_insn *in)
{
	struct icss_core *pru1 = &ss->core[1];
	struct icss_insn rival;

	if (ss->busy_until[ICSS_BANK0 + in->device - DEVICE_BANK0] > ss->now)
		return true;
	if (c == pru1 || !(ss->cfg[CFG_SPP] & SPP_PRU1_PAD_HP_EN) || pru1->s.ready != ss->now)
		return false;
	icss_decode(&rival, pru1->iram[pru1->s.pc % ICSS_IRAM_WORDS]);
	return rival.op == ICSS_XOUT && rival.device == in->device;
}

static void use_bank(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u32 length)
{
	struct icss_bank *bank = &ss->bank[in->device - DEVICE_BANK0];
	u32 shift = ss->cfg[CFG_SPP] & SPP_XFR_SHIFT_EN ? 4 * (c->s.r[0] % 32) : 0;
	const u8 *visible = bank->written_at == ss->now ? bank->before : bank->bytes;
	u32 first = (in->start + shift) % ICSS_BANK_BYTES;
	u32 before_wrap = icss_min(length, ICSS_BANK_BYTES - first);
	const u8 *mine = c->s.bytes + in->start;
	u8 old[ICSS_BANK_BYTES];

	if (in->op != ICSS_XIN && loses_bank(ss, c, in)) {
		c->s.stalls += !!(c->ctrl & CTRL_COUNTER_ENABLE);
		c->s.ready++;
		return;
	}
	if (in->op == ICSS_XCHG)
		icss_complain(ss, c, "XCHG is reported to act as XIN on silicon");

	memcpy(old, visible + first, before_wrap);
	memcpy(old + before_wrap, visible, length - before_wrap);
	if (in->op != ICSS_XIN) {
		ss->busy_until[ICSS_BANK0 + in->device - DEVICE_BANK0] = ss->now + 1;
		if (memcmp(old, mine, length)) {
			memcpy(bank->before, bank->bytes, ICSS_BANK_BYTES);
			bank->written_at = ss->now;
			memcpy(bank->bytes + first, mine, before_wrap);
			memcpy(bank->bytes, mine + before_wrap, length - before_wrap);
			icss_changed(ss);
		}
	}
	if (in->op != ICSS_XOUT)
		icss_write_bytes(ss, c, in->start, old, length, ss->now + 1);
	icss_retire(ss, c, ss->now, ss->now + 1);
}

/* The first core to come waits for the other. Both go on in the cycle after they meet. */
static void use_other_core(struct icss *ss, struct icss_core *c, const struct icss_insn *in)
{
	struct icss_core *other = &ss->core[!c->id];
	const struct icss_insn *theirs = &other->decoded[other->s.pc % ICSS_IRAM_WORDS];
	struct icss_core *from = in->op == ICSS_XOUT ? c : other, *to = &ss->core[!from->id];
	const struct icss_insn *sent = from == c ? in : theirs, *wanted = from == c ? theirs : in;
	u32 length;

	icss_changed(ss);
	if (c->waiting) {
		c->waiting = false;
		icss_raise(ss, EVENT_XFR_TIMEOUT);
		icss_retire(ss, c, c->waiting_since, ss->now + 1);
		return;
	}
	if (!other->waiting || other->hung || theirs->op == in->op) {
		c->waiting = true;
		c->waiting_since = ss->now;
		c->s.ready += DIRECT_TIMEOUT_CYCLES;
		return;
	}

	length = icss_length(&to->s, wanted);
	if (wanted->start < sent->start ||
	    wanted->start + length > sent->start + icss_length(&from->s, sent))
		icss_complain(ss, to, "XIN takes registers that the other core does not send");
	icss_write_bytes(ss, to, wanted->start, from->s.bytes + wanted->start, length, ss->now + 1);
	other->waiting = false;
	icss_retire(ss, other, other->waiting_since, ss->now + 1);
	icss_retire(ss, c, ss->now, ss->now + 1);
}

/* R25 is the mode, R26 and R27 the result, and R28 and R29 the factors. */
static void use_mac(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u32 length)
{
	u64 product = (u64)c->s.r[28] * c->s.r[29];
	u8 command = c->s.bytes[MAC_FIRST_BYTE];
	u8 result[MAC_END_BYTE - MAC_FIRST_BYTE] = { c->mac_mode };

	icss_changed(ss);
	if (in->start < MAC_FIRST_BYTE || in->start + length > MAC_END_BYTE ||
	    (in->op == ICSS_XOUT && in->start != MAC_FIRST_BYTE)) {
		icss_crash(ss, c, "the multiplier takes r25, and gives r25 to r27");
		return;
	}
	if (in->op == ICSS_XIN) {
		if (c->mac_mode & MAC_ACCUMULATE)
			product = c->mac_sum;
		else if (ss->now < c->mac_ready && in->start + length > MAC_PRODUCT_BYTE)
			icss_complain(ss, c, "the product is read a cycle too soon");
		memcpy(result + MAC_PRODUCT_BYTE - MAC_FIRST_BYTE, &product, sizeof(product));
		memcpy(c->s.bytes + in->start, result + in->start - MAC_FIRST_BYTE, length);
	} else {
		c->mac_mode = (c->mac_mode & ~command & MAC_CARRY) | (command & MAC_ACCUMULATE);
		if (!(command & MAC_ACCUMULATE))
			c->mac_sum = 0;
		else if (__builtin_add_overflow(c->mac_sum, product, &c->mac_sum))
			c->mac_mode |= MAC_CARRY;
	}
	icss_retire(ss, c, ss->now, ss->now + 1);
}

static void use_filler(struct icss *ss, struct icss_core *c, const struct icss_insn *in, u32 length)
{
	u8 bytes[ICSS_REG_BYTES];

	memset(bytes, in->device == DEVICE_FILL ? 0xff : 0, length);
	icss_write_bytes(ss, c, in->start, bytes, length, ss->now + 1);
	icss_retire(ss, c, ss->now, ss->now + 1);
}

void icss_transfer(struct icss *ss, struct icss_core *c, const struct icss_insn *in)
{
	bool filler = in->device >= DEVICE_FILL && in->op == ICSS_XIN;
	u32 length = icss_length(&c->s, in);

	if (!icss_range_ok(ss, c, in->start, length, ICSS_BANK_BYTES + (filler ? 4 : 0)))
		return;
	if (filler)
		use_filler(ss, c, in, length);
	else if (in->device >= DEVICE_BANK0 && in->device < DEVICE_BANK0 + ICSS_BANKS)
		use_bank(ss, c, in, length);
	else if (in->device == DEVICE_OTHER_CORE && in->op != ICSS_XCHG)
		use_other_core(ss, c, in);
	else if (in->device == DEVICE_MAC && in->op != ICSS_XCHG)
		use_mac(ss, c, in, length);
	else
		icss_crash(ss, c, "device %u takes no such transfer", in->device);
}
