// SPDX-License-Identifier: GPL-2.0
/* libFuzzer target: a scene is refused with a reason, or survives being written out again. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pnm.h"

static void check_round_trip(const struct picture *p)
{
	size_t i, size, count = (size_t)p->width * p->height * p->colors;
	struct picture again;
	char *text;
	FILE *file = open_memstream(&text, &size);

	fprintf(file, "P%d %u %u %u\n", p->colors == 1 ? 2 : 3, p->width, p->height, p->maxval);
	for (i = 0; i < count; i++) {
		assert(p->values[i] <= p->maxval);
		fprintf(file, "%u\n", p->values[i]);
	}
	fclose(file);

	assert(pnm_parse(&again, (unsigned char *)text, size));
	assert(again.width == p->width && again.height == p->height && again.colors == p->colors);
	assert(!memcmp(again.values, p->values, count * sizeof(*p->values)));
	free(again.values);
	free(text);
}

int try_input(const unsigned char *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

int try_input(const unsigned char *data, size_t size)
{
	struct picture picture;

	if (pnm_parse(&picture, data, size))
		check_round_trip(&picture);
	else
		assert(picture.error[0] && !picture.values);
	free(picture.values);
	return 0;
}
