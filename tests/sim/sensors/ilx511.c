// SPDX-License-Identifier: GPL-2.0
/* Sony ILX511, with its own sample-and-hold in use. */
#include <linux/kernel.h>

#include "imager.h"

enum { CLK = IMAGER_ENABLE + 1, ROG };

static const char *const ilx511_pins[] = { IMAGER_ENABLE_NAME, "CLK", "ROG" };

static const struct imager_part ilx511_part = {
	/* The 2088th clock brings no element, but the datasheet asks for it. */
	.x = { .dummy = 13, .shielded = 18, .border = 2, .active = 2048, .trailing_dummy = 7 },
	.sampled = true,
	.dark_mv = 2800,
	.saturation_mv = -800,
	.white_us = 10000,
	.noise_uv = 500,
	.video_settle_ns = 280,
};

static void ilx511_clk_fell(struct sim_model *m)
{
	struct imager *im = m->priv;
	s64 period_ns = m->now_ns - m->pin[CLK].prev_fell_ns;
	s64 high_ns = sim_since_rise(m, CLK);

	sim_min(m, "CLK's period (2 MHz)", period_ns, 500);
	sim_min(m, "ROG's rise to CLK's fall", sim_since_rise(m, ROG), 1000);
	if (imager_reading(im) && im->element < im->elements - 1 &&
	    (high_ns * 100 < period_ns * 40 || high_ns * 100 > period_ns * 60))
		sim_complain(m, "CLK is high for %lld of %lld ns, outside 40 to 60 %%",
			     high_ns, period_ns);
	imager_shift(m);
}

static void ilx511_edges(struct sim_model *m, u64 rose, u64 fell)
{
	if (!imager_enabled(m, rose))
		return;

	if (imager_in_capture(m->priv, m->pin[ROG].fell_ns)) {
		if (!sim_high(m, ROG) && !sim_high(m, CLK))
			sim_complain(m, "CLK is low during ROG's pulse");
		if (rose & BIT(ROG)) {
			sim_min(m, "ROG low", sim_since_fall(m, ROG), 3000);
			imager_transfer(m);
		}
	}
	if (fell & BIT(CLK))
		ilx511_clk_fell(m);
}

static const struct sim_model_type ilx511 = IMAGER_MODEL(ilx511, struct imager);
SIM_MODEL(ilx511);
