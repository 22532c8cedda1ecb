// SPDX-License-Identifier: GPL-2.0
/* Line programs that keep the rules of program.h, and are otherwise as odd as can be. */
#include <stdlib.h>

#include "random-program.h"

#define REST_TICKS	400
/* Well over twice the time between two looks for a stop */
#define LONG_TICKS	5000000

u32 random_between(u32 least, u32 most)
{
	return least + random() % (most - least + 1);
}

static bool one_in(u32 count)
{
	return random_between(1, count) == 1;
}

/* Each tick changes the outputs with a chance of @edges in the pixel. */
static void add_pattern(struct ccd_afe_program *p, const u32 *reads, u32 edges)
{
	struct ccd_afe_pattern *pattern = &p->patterns[p->num_patterns++];
	u32 levels = random_between(0, 0xffff);

	pattern->first_step = p->num_steps;
	for (u32 tick = 0, word = 0; tick < p->pixel_ticks; tick++) {
		bool sample = word < p->words_per_pixel && reads[word] == tick;
		bool edge = random_between(1, p->pixel_ticks) <= edges;

		if (edge)
			levels = random_between(0, 0xffff);
		if (!tick || edge || sample)
			p->steps[p->num_steps++] = (struct ccd_afe_step){ levels, 0, sample };
		p->steps[p->num_steps - 1].ticks++;
		word += sample;
	}
	pattern->num_steps = p->num_steps - pattern->first_step;
}

static void add_segment(struct ccd_afe_program *p, u32 pattern, u32 flags, u32 repeat)
{
	p->segments[p->num_segments++] = (struct ccd_afe_segment){ pattern, flags, repeat };
}

/* Exactly @pixels, now and then with a group of segments that repeats as a shutter's do */
static void add_segments(struct ccd_afe_program *p, u32 flags, u32 pixels)
{
	while (pixels) {
		u32 first = p->num_segments, size = random_between(1, 3), length = 0;
		u32 passes = one_in(3) ? random_between(2, 200) : 1;

		for (u32 i = 0; i < size && length < pixels; i++) {
			u32 repeat = random_between(1, one_in(2) ? 6 : 2 * pixels);

			repeat = min(repeat, pixels - length);
			add_segment(p, random_between(0, p->num_patterns - 1), flags, repeat);
			length += repeat;
		}
		size = p->num_segments - first;

		for (pixels -= length; --passes && pixels >= length; pixels -= length)
			for (u32 i = 0; i < size; i++)
				p->segments[p->num_segments++] = p->segments[first + i];
	}
}

/* A sampling block starts with @lead pixels of one pattern, as those of one sensor do. */
static void add_block(struct ccd_afe_program *p, bool sampling, u32 lead)
{
	struct ccd_afe_block *block = &p->blocks[p->num_blocks++];
	u32 rest = DIV_ROUND_UP(REST_TICKS, p->pixel_ticks);

	block->first_segment = p->num_segments;
	block->repeat = one_in(2) ? 1 : random_between(2, 3);
	add_segments(p, 0, random_between(0, 12));
	if (sampling) {
		add_segment(p, 1, CCD_AFE_SEG_BURST, lead);
		add_segments(p, CCD_AFE_SEG_BURST | CCD_AFE_SEG_SAMPLE,
			     p->words_per_line / p->words_per_pixel);
		if (lead % 2)
			add_segment(p, 1, CCD_AFE_SEG_BURST, lead);
		p->lines_per_cycle += block->repeat;
	}

	if (one_in(30))
		rest += random_between(LONG_TICKS, 2 * LONG_TICKS) / p->pixel_ticks;
	add_segment(p, p->pixel_ticks > 200 && lead > 4, CCD_AFE_SEG_IDLE, rest);
	block->num_segments = p->num_segments - block->first_segment;
}

void random_program(struct ccd_afe_program *p)
{
	static const u32 words[] = { 1, 1, 2, 3, 4, 6 };
	static const u32 longest[] = { 12, 12, 40, 120, 900, 90000 };
	u32 reads[6], pixels, spacing, lead = random_between(2, 7);

	memset(p, 0, sizeof(*p));
	p->words_per_pixel = words[random_between(0, ARRAY_SIZE(words) - 1)];
	p->pixel_ticks = random_between(8, longest[random_between(0, ARRAY_SIZE(longest) - 1)]);
	p->pixel_ticks = max_t(u32, p->pixel_ticks, 4 * p->words_per_pixel);

	spacing = p->pixel_ticks / p->words_per_pixel;
	for (u32 i = 0, phase = random_between(0, spacing - 2); i < p->words_per_pixel; i++)
		reads[i] = i * spacing + phase + one_in(4);

	pixels = random_between(1, one_in(3) ? 20 : min(3000, 1000000 / p->pixel_ticks));
	if (one_in(60))
		pixels = min(70000, LONG_TICKS / p->pixel_ticks);
	p->words_per_line = pixels * p->words_per_pixel;

	add_pattern(p, reads, 0);
	for (u32 count = random_between(1, 6); count; count--)
		add_pattern(p, reads, random_between(1, min(p->pixel_ticks * 5 / 8, 20)));

	p->cycle_start = random_between(0, 1);
	if (p->cycle_start)
		add_block(p, false, lead);
	add_block(p, true, lead);
	if (one_in(2))
		add_block(p, one_in(2), lead);

	/* The first edge shows when the program starts. */
	p->idle_levels = p->steps[p->patterns[p->segments[0].pattern].first_step].levels ^
			 random_between(1, 0xffff);
}
