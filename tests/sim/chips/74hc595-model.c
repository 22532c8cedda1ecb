// SPDX-License-Identifier: GPL-2.0
/*
 * 74HC595 shift register, for control lines behind an SPI bus. RCLK is the chip
 * select, and QA is the last bit shifted in. Its clear pin and its serial output
 * are left out.
 *
 * Inferred:
 * - The outputs float until the first latch, and then change with no delay.
 * - Its timing limits differ by maker and supply, so the only one checked is that
 *   SER does not change at the instant SRCLK rises.
 */
#include <linux/kernel.h>

#include "afe-blocks.h"

enum { SER, SRCLK, RCLK, OE, QA };

static const char *const hc595_pins[] = {
	"SER", "SRCLK", "RCLK", "OE", "QA", "QB", "QC", "QD", "QE", "QF", "QG", "QH",
};

#define OUTPUTS	AFE_PINS(QA, 8)

struct hc595 {
	u8 shift;
	u8 latch;
	bool latched;
};

static void hc595_edges(struct sim_model *m, u64 rose, u64 fell)
{
	struct hc595 *chip = m->priv;

	/* With both clocks at once, the latch is one bit behind. */
	if (rose & BIT(RCLK)) {
		chip->latch = chip->shift;
		chip->latched = true;
	}
	if (rose & BIT(SRCLK)) {
		sim_min(m, "tsu (SER setup)", sim_since_change(m, SER), 1);
		chip->shift = chip->shift << 1 | sim_high(m, SER);
	}
	if (rose & BIT(RCLK) || (rose | fell) & BIT(OE))
		sim_drive_logic(m, OUTPUTS, chip->latched && !sim_high(m, OE) ? OUTPUTS : 0,
				(u64)chip->latch << QA);
}

static void hc595_power_up(struct sim_model *m)
{
	struct hc595 *chip = m->priv;

	*chip = (struct hc595){ .shift = afe_garbage(m, 8) };
}

static const struct sim_model_type hc595_type = {
	.name = "74hc595",
	.pins = hc595_pins,
	.num_pins = ARRAY_SIZE(hc595_pins),
	.pulled_up = BIT(RCLK) | BIT(OE),
	.priv_size = sizeof(struct hc595),
	.power_up = hc595_power_up,
	.edges = hc595_edges,
};

SIM_MODEL(hc595_type);
