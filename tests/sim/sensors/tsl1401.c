// SPDX-License-Identifier: GPL-2.0
/* ams TSL1401CL. It has no shipped description: it is the manual's worked example. */
#include <linux/kernel.h>

#include "imager.h"

enum { CLK = IMAGER_ENABLE + 1, SI };

static const char *const tsl1401_pins[] = { IMAGER_ENABLE_NAME, "CLK", "SI" };

#define RESET_CLOCKS	18

static const struct imager_part tsl1401_part = {
	/* The 129th clock ends the last pixel. */
	.x = { .active = 128, .trailing_dummy = 1 },
	.sampled = true,
	.dark_mv = 100,
	.saturation_mv = 2000,
	.white_us = 5000,
	.noise_uv = 1000,
	.video_settle_ns = 120,
};

static void tsl1401_clk_rose(struct sim_model *m)
{
	struct imager *im = m->priv;

	sim_min(m, "tw (CLK low)", sim_since_fall(m, CLK), 50);
	sim_min(m, "CLK's period (8 MHz)", sim_period(m, CLK), 125);
	if (sim_high(m, SI)) {
		sim_min(m, "tsu (SI to CLK's rise)", sim_since_rise(m, SI), 20);
		imager_transfer(m);
	}
	imager_shift(m);
	if (im->element == RESET_CLOCKS)
		imager_drain(m);
}

static void tsl1401_edges(struct sim_model *m, u64 rose, u64 fell)
{
	if (!imager_enabled(m, rose))
		return;

	if (rose & BIT(SI))
		sim_min(m, "tqt (the last clock to SI)", sim_since_rise(m, CLK), 20000);
	if (fell & BIT(CLK))
		sim_min(m, "tw (CLK high)", sim_since_rise(m, CLK), 50);
	if (rose & BIT(CLK))
		tsl1401_clk_rose(m);
}

static const struct sim_model_type tsl1401 = IMAGER_MODEL(tsl1401, struct imager);
SIM_MODEL(tsl1401);
