// SPDX-License-Identifier: GPL-2.0
/* The timer of the industrial Ethernet peripheral, on the cores' clock, without compensation. */
#include "internal.h"

#define REG_GLOBAL_CFG		0x00
#define REG_GLOBAL_STATUS	0x04
#define REG_COMPEN		0x08
#define REG_COUNT		0x0c
#define REG_CMP_CFG		0x40
#define REG_CMP_STATUS		0x44
#define REG_CMP0		0x48
#define REG_CMP7		0x64

#define CNT_ENABLE		BIT(0)
#define CMP0_RST_CNT_EN		BIT(0)

static u32 increment(const struct icss_iep *iep)
{
	return iep->config & CNT_ENABLE ? iep->config >> 4 & 0xf : 0;
}

static u32 count_now(const struct icss *ss)
{
	return ss->iep.count + (ss->now - ss->iep.count_at) * increment(&ss->iep);
}

static bool compares(const struct icss_iep *iep, unsigned int i)
{
	return iep->compare_config & BIT(i + 1);
}

/* Find the next cycle in which the count reaches a compare value, wraps or restarts. */
static void plan(struct icss *ss)
{
	struct icss_iep *iep = &ss->iep;
	u64 step = increment(iep), goal = BIT_ULL(32);

	for (unsigned int i = 0; i < ARRAY_SIZE(iep->compare); i++)
		if (compares(iep, i) && iep->compare[i] > iep->count)
			goal = icss_min(goal, iep->compare[i]);
	if (!step)
		iep->due = ICSS_NEVER;
	else
		iep->due = ss->now + (iep->restart ? 1 : (goal - iep->count + step - 1) / step);
	icss_schedule(ss, iep->due);
}

void icss_iep_tick(struct icss *ss)
{
	struct icss_iep *iep = &ss->iep;
	u32 step = iep->restart ? 1 : increment(iep), hits = 0;

	if (ss->now < iep->due) {
		icss_schedule(ss, iep->due);
		return;
	}
	iep->count = iep->restart ? 0 : count_now(ss);
	iep->count_at = ss->now;
	iep->overflow |= !iep->restart && iep->count < step;
	for (unsigned int i = 0; i < ARRAY_SIZE(iep->compare); i++)
		if (compares(iep, i) && iep->count - iep->compare[i] < step)
			hits |= BIT(i);
	iep->restart = hits & BIT(0) && iep->compare_config & CMP0_RST_CNT_EN;
	if (hits && !iep->compare_status)
		icss_raise(ss, EVENT_IEP);
	iep->compare_status |= hits;
	icss_changed(ss);
	plan(ss);
}

bool icss_iep_register(struct icss *ss, u32 offset, u32 *value, bool write)
{
	struct icss_iep *iep = &ss->iep;
	bool ones_clear = offset == REG_GLOBAL_STATUS || offset == REG_CMP_STATUS;
	u32 *reg;

	/* The ARM may come in a cycle whose events have not been run. */
	icss_iep_tick(ss);
	iep->count = count_now(ss);
	iep->count_at = ss->now;

	switch (offset) {
	case REG_GLOBAL_CFG:
		reg = &iep->config;
		break;
	case REG_GLOBAL_STATUS:
		reg = &iep->overflow;
		break;
	case REG_COMPEN:
		if (!write)
			*value = 0;
		return !*value;
	case REG_COUNT:
		reg = &iep->count;
		ss->timer_read = true;
		break;
	case REG_CMP_CFG:
		reg = &iep->compare_config;
		break;
	case REG_CMP_STATUS:
		reg = &iep->compare_status;
		break;
	case REG_CMP0 ... REG_CMP7:
		reg = &iep->compare[(offset - REG_CMP0) / 4];
		break;
	default:
		return false;
	}
	if (write) {
		*reg = ones_clear ? *reg & ~*value : *value;
		plan(ss);
	} else {
		*value = *reg;
	}
	return true;
}
