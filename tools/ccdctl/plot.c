// SPDX-License-Identifier: GPL-2.0
#include "plot.h"

#define DOTS_ACROSS	2
#define DOTS_DOWN	4

/* The bit of each dot in a Braille character. */
static const uint8_t dot_bits[DOTS_DOWN][DOTS_ACROSS] = {
	{ 0x01, 0x08 }, { 0x02, 0x10 }, { 0x04, 0x20 }, { 0x40, 0x80 },
};

static void set_dot(struct plot *plot, unsigned int x, unsigned int height, unsigned int color)
{
	unsigned int y = plot->rows * DOTS_DOWN - 1 - height;
	struct plot_cell *cell = &plot->cells[y / DOTS_DOWN * plot->columns + x / DOTS_ACROSS];

	cell->dots |= dot_bits[y % DOTS_DOWN][x % DOTS_ACROSS];
	cell->color |= color;
}

/* A column shows the whole span of its pixels, so that a peak one pixel wide is never missed. */
void plot_curve(struct plot *plot, const uint16_t *values, unsigned int count, unsigned int top,
		unsigned int color)
{
	uint64_t across = plot->columns * DOTS_ACROSS, down = plot->rows * DOTS_DOWN;

	for (unsigned int x = 0; x < across; x++) {
		unsigned int first = x * (uint64_t)count / across;
		unsigned int last = (x + 1) * (uint64_t)count / across;
		unsigned int low = values[first], high = low;

		for (unsigned int i = first; i <= last && i < count; i++) {
			low = values[i] < low ? values[i] : low;
			high = values[i] > high ? values[i] : high;
		}
		for (unsigned int y = low * down / (top + 1);
		     y <= high * down / (top + 1) && y < down; y++)
			set_dot(plot, x, y, color);
	}
}

/* Colour 0 is the terminal's own, and so is white, which a light background would hide. */
void plot_set_color(const struct plot *plot, unsigned int color, FILE *to)
{
	if (plot->colored)
		fprintf(to, "\033[%um", color % PLOT_WHITE ? 90 + color : 39);
}

static char plain_character(unsigned int dots)
{
	bool upper = dots & 0x1b, lower = dots & 0xe4;

	return upper && lower ? '|' : upper ? '\'' : '.';
}

void plot_print_row(const struct plot *plot, unsigned int row, FILE *to)
{
	const struct plot_cell *cell = &plot->cells[row * plot->columns];
	unsigned int color = 0;

	for (unsigned int x = 0; x < plot->columns; x++, cell++) {
		if (cell->dots && cell->color != color) {
			color = cell->color;
			plot_set_color(plot, color, to);
		}
		if (!cell->dots)
			fputc(' ', to);
		else if (plot->braille)
			fprintf(to, "\xe2%c%c", 0xa0 | cell->dots >> 6, 0x80 | (cell->dots & 0x3f));
		else
			fputc(plain_character(cell->dots), to);
	}
	if (color)
		plot_set_color(plot, 0, to);
}
