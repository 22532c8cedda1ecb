/* SPDX-License-Identifier: GPL-2.0 */
/* A GPIO controller of the virtual board. */
#ifndef CCD_SIM_GPIO_H
#define CCD_SIM_GPIO_H

#include <linux/gpio/driver.h>
#include <linux/list.h>

#include "board.h"

/**
 * struct sim_gpio - one controller. The board's lock protects it
 * @chip: gpiolib's side
 * @host: the pins
 * @list: in the list of controllers
 * @name: its node's name
 * @read_ns: what a read costs
 * @write_ns: what a write costs
 * @reads: how many there have been
 * @writes: likewise
 */
struct sim_gpio {
	struct gpio_chip chip;
	struct sim_host *host;
	struct list_head list;
	const char *name;
	u32 read_ns;
	u32 write_ns;
	u64 reads;
	u64 writes;
};

#endif
