// SPDX-License-Identifier: GPL-2.0
/*
 * Sony ICX204AL behind its clock drivers, which make H2 from H1 and V3 from V1.
 * The limits are the times of a design that is known to work at 30 MHz.
 */
#include <linux/kernel.h>

#include "imager.h"

enum { H1 = IMAGER_ENABLE + 1, RG, V1, V2, V4, SG, SUB };

static const char *const icx204_pins[] = {
	IMAGER_ENABLE_NAME, "H1", "RG", "V1", "V2", "V4", "SG", "SUB",
};

#define VERTICAL	(BIT(V1) | BIT(V2) | BIT(V4))

/* The gates that hold a line's charge on its way down by one row. It rests under V1. */
static const u64 icx204_phases[] = {
	BIT(V1), BIT(V1) | BIT(V2), BIT(V2), BIT(V2) | BIT(V4), BIT(V4), BIT(V4) | BIT(V1),
};

#define PHASES		((int)ARRAY_SIZE(icx204_phases))

static const struct imager_part icx204_part = {
	.x = { .dummy = 29, .shielded = 3, .border = 5, .active = 1024,
	       .trailing_border = 5, .trailing_shielded = 40 },
	.y = { .dummy = 1, .shielded = 7, .border = 5, .active = 768,
	       .trailing_border = 6, .trailing_shielded = 2 },
	.dark_mv = 10000,
	.saturation_mv = -450,
	.white_us = 20000,
	.noise_uv = 400,
	.reset_settle_ns = 4,
	.video_settle_ns = 10,
};

struct icx204 {
	struct imager im;
	/* An index into icx204_phases, and since when */
	int phase;
	s64 phase_ns;
};

static void icx204_vertical(struct sim_model *m)
{
	struct icx204 *ccd = m->priv;
	u64 gates = m->levels & VERTICAL;

	if (gates == icx204_phases[ccd->phase])
		return;
	if (gates == icx204_phases[(ccd->phase + 1) % PHASES]) {
		ccd->phase = (ccd->phase + 1) % PHASES;
		if (!ccd->phase)
			imager_next_line(m);
	} else if (ccd->phase && gates == icx204_phases[ccd->phase - 1]) {
		ccd->phase--;
	} else {
		sim_complain(m, "V1, V2, V4 go to %d, %d, %d out of order",
			     sim_high(m, V1), sim_high(m, V2), sim_high(m, V4));
	}
	sim_min(m, "a phase of the vertical clocks", m->now_ns - ccd->phase_ns, 660);
	ccd->phase_ns = m->now_ns;
}

static void icx204_gates(struct sim_model *m, u64 fell)
{
	if (sim_high(m, SG) && (!sim_high(m, V1) || sim_high(m, SUB)))
		sim_complain(m, "SG is high without V1 high and SUB low");
	if (fell & BIT(SG) && imager_in_capture(m->priv, m->pin[SG].rose_ns)) {
		sim_min(m, "SG high", sim_since_rise(m, SG), 1700);
		imager_transfer(m);
	}
	if (fell & BIT(SUB) && imager_in_capture(m->priv, m->pin[SUB].rose_ns)) {
		sim_min(m, "SUB high", sim_since_rise(m, SUB), 2200);
		imager_drain(m);
	}
}

static void icx204_edges(struct sim_model *m, u64 rose, u64 fell)
{
	struct icx204 *ccd = m->priv;

	if (!imager_enabled(m, rose)) {
		ccd->phase = 0;
		return;
	}

	if ((rose | fell) & VERTICAL)
		icx204_vertical(m);
	if (sim_high(m, V4) && !sim_high(m, H1))
		sim_complain(m, "H1 is low while a line enters the horizontal register");
	icx204_gates(m, fell);

	if (rose & BIT(RG))
		imager_reset_start(m);
	if (fell & BIT(RG)) {
		sim_min(m, "RG high", sim_since_rise(m, RG), 5);
		imager_reset_end(m);
	}
	if (fell & BIT(H1)) {
		sim_min(m, "H1's period (30 MHz)", m->now_ns - m->pin[H1].prev_fell_ns, 33);
		if (sim_high(m, RG))
			sim_complain(m, "H1 falls during the reset pulse");
		imager_shift(m);
	}
}

static const struct sim_model_type icx204 = IMAGER_MODEL(icx204, struct icx204);
SIM_MODEL(icx204);
