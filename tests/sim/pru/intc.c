// SPDX-License-Identifier: GPL-2.0
/* The interrupt controller: 64 events, through 10 channels, to 10 hosts. It does not nest. */
#include "internal.h"

#define REG_REVID	0x0000
#define REG_CR		0x0004
#define REG_GER		0x0010
#define REG_SISR	0x0020
#define REG_SICR	0x0024
#define REG_EISR	0x0028
#define REG_EICR	0x002c
#define REG_HIEISR	0x0034
#define REG_HIDISR	0x0038
#define REG_GPIR	0x0080
#define REG_SRSR	0x0200
#define REG_SECR	0x0280
#define REG_ESR		0x0300
#define REG_ECR		0x0380
#define REG_CMR		0x0400
#define REG_HMR		0x0800
#define REG_HIPIR	0x0900
#define REG_SIPR	0x0d00
#define REG_SITR	0x0d80
#define REG_HIER	0x1500

#define EVENTS		64
#define CHANNELS	10
#define HOSTS		10
#define ALL_HOSTS	(BIT(HOSTS) - 1)
#define NONE_PENDING	BIT(31)
#define COMING		(ICSS_INTC_CYCLES + 1)

/* The bit of the host that an event goes to, if it goes to any. */
static u32 host_bit(const struct icss_intc *intc, unsigned int event)
{
	unsigned int channel = intc->channel[event] & 0xf;

	return channel < CHANNELS ? BIT(intc->host[channel] & 0xf) & ALL_HOSTS : 0;
}

/* The lowest channel comes first, and in it the lowest event. */
static u32 first_pending(const struct icss_intc *intc, u32 hosts)
{
	u32 best = NONE_PENDING;

	for (u64 left = intc->raw & intc->enabled; left; left &= left - 1) {
		unsigned int event = __builtin_ctzll(left);

		if (host_bit(intc, event) & hosts &&
		    (best == NONE_PENDING || intc->channel[event] < intc->channel[best]))
			best = event;
	}
	return best;
}

static void update(struct icss *ss)
{
	struct icss_intc *intc = &ss->intc;
	u32 before = intc->lines, lines = 0;

	for (u64 left = intc->raw & intc->enabled; left; left &= left - 1)
		lines |= host_bit(intc, __builtin_ctzll(left));
	intc->lines = intc->on ? lines & intc->hosts_enabled : 0;
	icss_changed(ss);
	if ((intc->lines ^ before) >> 2 && ss->ops->interrupt)
		ss->ops->interrupt(ss);
	if (!((intc->lines ^ before) & 3))
		return;

	if (intc->settled_at < ss->now)
		intc->coming[ss->now % COMING] = intc->seen;
	for (u64 cycle = icss_max(intc->settled_at, ss->now) + 1;
	     cycle < ss->now + ICSS_INTC_CYCLES; cycle++)
		intc->coming[cycle % COMING] = before << 30;
	intc->settled_at = ss->now + ICSS_INTC_CYCLES;
	intc->coming[intc->settled_at % COMING] = intc->lines << 30;
	icss_schedule(ss, ss->now + 1);
}

void icss_intc_tick(struct icss *ss)
{
	struct icss_intc *intc = &ss->intc;

	if (ss->now > intc->settled_at)
		return;
	intc->seen = intc->coming[ss->now % COMING];
	if (ss->now < intc->settled_at)
		icss_schedule(ss, ss->now + 1);
}

void icss_raise(struct icss *ss, unsigned int event)
{
	ss->intc.raw |= BIT_ULL(event) & ss->intc.polarity;
	update(ss);
}

/* The registers that hold what is written. */
static void *plain_register(struct icss_intc *intc, u32 offset)
{
	switch (offset) {
	case REG_CR:
		return &intc->control;
	case REG_CMR ... REG_CMR + sizeof(intc->channel) - 4:
		return intc->channel + offset - REG_CMR;
	case REG_HMR ... REG_HMR + sizeof(intc->host) - 4:
		return intc->host + offset - REG_HMR;
	case REG_SIPR ... REG_SIPR + 4:
		return (u8 *)&intc->polarity + offset - REG_SIPR;
	case REG_SITR ... REG_SITR + 4:
		return (u8 *)&intc->type + offset - REG_SITR;
	case REG_HIER:
		return &intc->hosts_enabled;
	default:
		return NULL;
	}
}

static bool read_register(struct icss_intc *intc, u32 offset, u32 *value)
{
	unsigned int half = offset & 4 ? 32 : 0;

	switch (offset) {
	case REG_REVID:
		*value = 0x4e82a900;
		break;
	case REG_GER:
		*value = intc->on;
		break;
	case REG_SISR ... REG_HIDISR:
		*value = 0;
		break;
	case REG_GPIR:
		*value = first_pending(intc, ALL_HOSTS);
		break;
	case REG_SRSR ... REG_SRSR + 4:
		*value = intc->raw >> half;
		break;
	case REG_SECR ... REG_SECR + 4:
		*value = (intc->raw & intc->enabled) >> half;
		break;
	case REG_ESR ... REG_ESR + 4:
	case REG_ECR ... REG_ECR + 4:
		*value = intc->enabled >> half;
		break;
	case REG_HIPIR ... REG_HIPIR + 4 * (HOSTS - 1):
		*value = first_pending(intc, BIT((offset - REG_HIPIR) / 4));
		break;
	default:
		return false;
	}
	return true;
}

static bool write_register(struct icss_intc *intc, u32 offset, u32 value)
{
	u32 index = value & 0x3ff;
	u64 indexed = index < EVENTS ? BIT_ULL(index) : 0;
	u64 events = offset < REG_SRSR ? indexed : (u64)value << (offset & 4 ? 32 : 0);

	switch (offset) {
	case REG_GER:
		intc->on = value & 1;
		break;
	case REG_SISR:
	case REG_SRSR ... REG_SRSR + 4:
		intc->raw |= events;
		break;
	case REG_SICR:
	case REG_SECR ... REG_SECR + 4:
		intc->raw &= ~events;
		break;
	case REG_EISR:
	case REG_ESR ... REG_ESR + 4:
		intc->enabled |= events;
		break;
	case REG_EICR:
	case REG_ECR ... REG_ECR + 4:
		intc->enabled &= ~events;
		break;
	case REG_HIEISR:
		intc->hosts_enabled |= indexed & ALL_HOSTS;
		break;
	case REG_HIDISR:
		intc->hosts_enabled &= ~indexed;
		break;
	default:
		return false;
	}
	return true;
}

bool icss_intc_register(struct icss *ss, u32 offset, u32 *value, bool write)
{
	void *reg = plain_register(&ss->intc, offset);

	if (!write && !reg)
		return read_register(&ss->intc, offset, value);
	if (!write) {
		memcpy(value, reg, 4);
		return true;
	}
	if (reg)
		memcpy(reg, value, 4);
	else if (!write_register(&ss->intc, offset, *value))
		return false;
	update(ss);
	return true;
}
