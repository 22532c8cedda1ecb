// SPDX-License-Identifier: GPL-2.0
/*
 * Turn the PGM or PPM file on standard input into what the board loads: width,
 * height, maxval and colours as 32-bit numbers, then 16-bit values, all little-endian.
 */
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>

#include "pnm.h"

/* Room for the largest scene as a plain file, and an end to an endless input. */
#define MAX_FILE_BYTES (8ULL * PNM_MAX_VALUES)

static int fail(const char *text)
{
	fprintf(stderr, "%s\n", text);
	return EXIT_FAILURE;
}

static bool write_scene(struct picture *p)
{
	uint32_t header[] = {
		htole32(p->width), htole32(p->height), htole32(p->maxval), htole32(p->colors),
	};
	size_t i, count = (size_t)p->width * p->height * p->colors;

	for (i = 0; i < count; i++)
		p->values[i] = htole16(p->values[i]);
	return fwrite(header, sizeof(header), 1, stdout) &&
	       fwrite(p->values, sizeof(*p->values), count, stdout) == count && !fflush(stdout);
}

int main(void)
{
	/* Only the pages that the file fills are ever touched. */
	uint8_t *data = malloc(MAX_FILE_BYTES);
	struct picture picture;
	size_t size;

	if (!data)
		return fail("out of memory");
	size = fread(data, 1, MAX_FILE_BYTES, stdin);
	if (ferror(stdin))
		return fail("the file cannot be read");
	if (size == MAX_FILE_BYTES)
		return fail("the file is larger than any scene");
	if (!pnm_parse(&picture, data, size))
		return fail(picture.error);
	return write_scene(&picture) ? EXIT_SUCCESS : fail("there is no room for the scene");
}
