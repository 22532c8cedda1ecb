// SPDX-License-Identifier: GPL-2.0
/*
 * NEC uPD3798, its three transfer gates on one pin. Only the top rate is the
 * maker's: the other limits and the levels are typical of its kind.
 */
#include <linux/kernel.h>

#include "imager.h"

enum { PHI1 = IMAGER_ENABLE + 1, PHI2, RB, CLB, TG };

static const char *const upd3798_pins[] = {
	IMAGER_ENABLE_NAME, "PHI1", "PHI2", "RB", "CLB", "TG",
};

static const struct imager_part upd3798_part = {
	.x = { .dummy = 13, .shielded = 16, .border = 2, .active = 5348, .trailing_border = 3 },
	.outputs = IMAGER_COLOR_ROWS,
	.row_spacing = 4,
	.dark_mv = 5000,
	.saturation_mv = -1000,
	.white_us = 20000,
	.noise_uv = 1000,
	.reset_settle_ns = 15,
	.video_settle_ns = 60,
};

static void upd3798_phi1_fell(struct sim_model *m)
{
	struct imager *im = m->priv;
	s64 before_ns = m->pin[PHI1].prev_fell_ns;

	sim_min(m, "PHI1's period (5 MHz)", m->now_ns - before_ns, 200);
	sim_min(m, "TG's fall to PHI1's fall", sim_since_fall(m, TG), 1000);
	if (!sim_high(m, RB) || !sim_high(m, CLB))
		sim_complain(m, "PHI1 falls during the reset or clamp pulse");
	if (imager_reading(im) && m->pin[PHI2].fell_ns < before_ns)
		sim_complain(m, "PHI2 misses a cycle of PHI1");
	if (imager_reading(im) && m->pin[CLB].rose_ns < m->pin[RB].rose_ns)
		sim_complain(m, "no clamp pulse follows the reset pulse");
	imager_shift(m);
}

static void upd3798_edges(struct sim_model *m, u64 rose, u64 fell)
{
	if (!imager_enabled(m, rose))
		return;

	if (sim_high(m, TG) && (!sim_high(m, PHI1) || sim_high(m, PHI2)))
		sim_complain(m, "TG is high without PHI1 high and PHI2 low");
	if (fell & BIT(TG) && imager_in_capture(m->priv, m->pin[TG].rose_ns)) {
		sim_min(m, "TG high", sim_since_rise(m, TG), 1000);
		imager_transfer(m);
	}

	if (rose & BIT(RB))
		sim_min(m, "RB low", sim_since_fall(m, RB), 20);
	if (fell & BIT(RB))
		imager_reset_start(m);
	if (rose & BIT(CLB)) {
		sim_min(m, "CLB low", sim_since_fall(m, CLB), 20);
		if (imager_reading(m->priv) && sim_high(m, PHI1) == sim_high(m, PHI2))
			sim_complain(m, "PHI2 is not PHI1 inverted");
		imager_reset_end(m);
	}
	if (fell & BIT(PHI1))
		upd3798_phi1_fell(m);
}

static const struct sim_model_type upd3798 = IMAGER_MODEL(upd3798, struct imager);
SIM_MODEL(upd3798);
