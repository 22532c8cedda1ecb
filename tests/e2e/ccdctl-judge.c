// SPDX-License-Identifier: GPL-2.0
/*
 * ccdctl-judge WIRES TWO_BYTES
 *
 * Print doctor's verdict on a sweep from standard input, where a step is its
 * offset and its words.
 */
#include <stdio.h>
#include <stdlib.h>

#include "sweep.h"

static bool read_group(struct sweep_group *group)
{
	for (unsigned int step = 0; step < SWEEP_STEPS; step++) {
		if (scanf("%lf", &group->offset[step]) != 1)
			return false;
		for (unsigned int pixel = 0; pixel < SWEEP_PIXELS; pixel++)
			if (scanf("%hu", &group->word[step][pixel]) != 1)
				return false;
	}
	return true;
}

int main(int argc, char **argv)
{
	static struct sweep sweep = { .pixels = SWEEP_PIXELS };
	struct verdict verdict;

	if (argc != 3)
		return EXIT_FAILURE;
	sweep.wires = atoi(argv[1]);
	sweep.two_bytes = atoi(argv[2]);
	while (sweep.groups < ARRAY_SIZE(sweep.group) && read_group(&sweep.group[sweep.groups]))
		sweep.groups++;
	sweep_judge(&sweep, &verdict);
	printf("%u %u %u %u %u %u", verdict.flat, verdict.stuck, verdict.loose, verdict.shorted,
	       verdict.unreached, verdict.unordered);
	for (unsigned int wire = 0; wire < sweep.wires; wire++)
		printf(" %u", verdict.wiring.source[wire]);
	putchar('\n');
	return EXIT_SUCCESS;
}
