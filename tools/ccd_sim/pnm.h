/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CCD_SIM_PNM_H
#define CCD_SIM_PNM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PNM_MAX_SIDE	65536
#define PNM_MAX_VALUES	(64 * 1024 * 1024)

/**
 * struct picture - a PGM or PPM file
 * @width: pixels in a row
 * @height: rows
 * @maxval: the value of white
 * @colors: values in a pixel, 1 or 3
 * @values: row by row; the caller frees them
 * @error: why the file was refused
 */
struct picture {
	uint32_t width;
	uint32_t height;
	uint32_t maxval;
	uint32_t colors;
	uint16_t *values;
	char error[128];
};

/* Parse the first picture of a file. After a failure there is nothing to free. */
bool pnm_parse(struct picture *picture, const uint8_t *data, size_t size);

#endif
