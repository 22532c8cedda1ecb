/* SPDX-License-Identifier: GPL-2.0 */
/* Curves drawn in characters: Braille dots where the terminal has them. */
#ifndef CCDCTL_PLOT_H
#define CCDCTL_PLOT_H

#include <stdio.h>

#include "util.h"

/* Colours are masks of red (1), green (2) and blue (4), as ANSI numbers them. */
#define PLOT_WHITE	7

struct plot_cell {
	uint8_t dots;
	uint8_t color;
};

struct plot {
	unsigned int columns;
	unsigned int rows;
	bool braille;
	bool colored;
	struct plot_cell *cells;
};

void plot_curve(struct plot *plot, const uint16_t *values, unsigned int count, unsigned int top,
		unsigned int color);
void plot_print_row(const struct plot *plot, unsigned int row, FILE *to);
void plot_set_color(const struct plot *plot, unsigned int color, FILE *to);

#endif
