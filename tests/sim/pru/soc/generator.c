// SPDX-License-Identifier: GPL-2.0
/*
 * The timing generator of a board that the PRU only follows. It shares the cores'
 * clock, so that its edges and their reads stay in order.
 *
 * Its table is a list of segments, played over and over. A segment is a number of
 * turns, a number of steps, and for each step a duration in ns and the nets' levels.
 */
#include <linux/of.h>

#include "soc.h"

#define MAX_NETS	32

enum { SEGMENT_TURNS, SEGMENT_STEPS, SEGMENT_HEAD };
enum { STEP_NS, STEP_LEVELS, STEP_CELLS };

void soc_generator_step(void)
{
	struct soc_generator *gen = &soc.generator;
	const u32 *segment = &gen->table[gen->segment];
	const u32 *step = segment + SEGMENT_HEAD + gen->step * STEP_CELLS;

	sim_host_write(gen->host, gen->pins, step[STEP_LEVELS], gen->next_ns);
	gen->next_ns += step[STEP_NS];
	if (++gen->step < segment[SEGMENT_STEPS])
		return;
	gen->step = 0;
	if (++gen->turn < segment[SEGMENT_TURNS])
		return;
	gen->turn = 0;
	gen->segment = (step + STEP_CELLS - gen->table) % gen->cells;
}

/* It starts from the top of its table, and stops where it is. */
void soc_generator_switch(bool on)
{
	struct soc_generator *gen = &soc.generator;

	gen->segment = 0;
	gen->step = 0;
	gen->turn = 0;
	gen->next_ns = on ? soc.now_ns : S64_MAX;
	soc.icss.idle_until = 0;
}

bool soc_generator_drives(const char *net)
{
	return of_property_match_string(soc.generator.node, "nets", net) >= 0;
}

static bool table_is_whole(const struct soc_generator *gen)
{
	const u32 *cell = gen->table, *end = cell + gen->cells;

	while (end - cell >= SEGMENT_HEAD) {
		u32 steps = cell[SEGMENT_STEPS];

		if (!cell[SEGMENT_TURNS] || !steps)
			return false;
		for (cell += SEGMENT_HEAD; steps; steps--, cell += STEP_CELLS)
			if (end - cell < STEP_CELLS || !cell[STEP_NS])
				return false;
	}
	return cell == end;
}

int soc_generator_init(struct device *dev)
{
	struct soc_generator *gen = &soc.generator;
	const char *nets[MAX_NETS];
	int count, cells;
	s64 now_ns;

	gen->next_ns = S64_MAX;
	gen->node = of_get_child_by_name(dev->of_node, "timing-generator");
	if (!gen->node)
		return 0;

	count = of_property_read_string_array(gen->node, "nets", nets, MAX_NETS);
	cells = of_property_count_u32_elems(gen->node, "segments");
	if (count < 1 || cells < 1)
		return dev_err_probe(dev, -EINVAL, "%pOF needs nets and segments\n", gen->node);
	gen->pins = GENMASK_ULL(count - 1, 0);
	gen->cells = cells;
	gen->table = devm_kcalloc(dev, cells, sizeof(*gen->table), GFP_KERNEL);
	if (!gen->table)
		return -ENOMEM;
	if (of_property_read_u32_array(gen->node, "segments", gen->table, cells) ||
	    !table_is_whole(gen))
		return dev_err_probe(dev, -EINVAL, "%pOF: a segment is empty or cut short\n",
				     gen->node);

	gen->host = sim_host_create("timing generator", nets, count, NULL, NULL);
	if (IS_ERR(gen->host))
		return PTR_ERR(gen->host);
	/* Until it is started, it holds the levels that its table ends with. */
	now_ns = sim_now_ns();
	sim_host_write(gen->host, gen->pins, gen->table[cells - 1], now_ns);
	sim_host_direct(gen->host, gen->pins, gen->pins, now_ns);
	sim_host_claim(gen->host, gen->pins, gen->pins, now_ns);
	return 0;
}
