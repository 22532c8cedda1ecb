// SPDX-License-Identifier: GPL-2.0
/*
 * pru-play PRU0.ELF PRU1.ELF FIRST-SEED COUNT [stalls]
 *
 * Give random line programs to the backend's code generator, and run the result
 * under the shipped firmware on the model of the PRUs. Every edge must come on
 * its tick, and every word must have been read on its tick: the bus carries a
 * hash of the time. With stalls, and now and then a full ring, a line may be late
 * or missing, but never wrong. The last line of output counts what happened.
 */
#include <err.h>
#include <stdlib.h>

#include "../sim/pru/host/host.h"
#include "pru/code.h"
#include "random-program.h"

#define BOX(core, offset)	((core) * ICSS_DRAM_BYTES + (offset))
#define SHARED(offset)		(0x10000 + (offset))
#define INTC(offset)		(0x20000 + (offset))
#define IRAM(core)		(ICSS_GLOBAL_BASE + 0x34000 + 0x4000 * (core))

#define RING		0x80000000
#define SLOTS		16
#define SLOT_BYTES	0x100000
#define CYCLES		2
/* From the start of the instruction that writes R30 to the edge */
#define OUTPUT_CYCLES	1

struct edge {
	u64 cycle;
	u32 levels;
};

static struct icss icss;
static struct ccd_afe_program program;
static struct ccd_pru_board board;
static struct ccd_pru_code code[ICSS_CORES];
static u8 ring[SLOTS * SLOT_BYTES];
static struct edge *edges;
static size_t num_edges, max_edges;
static u32 seed;

static struct {
	u32 played, refused, exact, late, missing, absorbed;
} count;

static u32 bus_at(u64 cycle)
{
	return cycle * 0x9e3779b97f4a7c15 >> 48;
}

static void write_pins(struct icss *ss, unsigned int core, u32 levels, u64 cycle)
{
	if (num_edges == max_edges) {
		max_edges = 2 * max_edges + 1024;
		edges = reallocarray(edges, max_edges, sizeof(*edges));
		if (!edges)
			err(2, "edges");
	}
	edges[num_edges++] = (struct edge){ cycle, levels };
}

static u32 read_pins(struct icss *ss, unsigned int core, u32 mask)
{
	return bus_at(ss->now) & mask;
}

static u64 pins_quiet_until(struct icss *ss, unsigned int core, u32 mask)
{
	return ss->now;
}

static void *find_ddr(struct icss *ss, u32 address, u32 length)
{
	return address >= RING && address - RING + length <= sizeof(ring) ?
	       &ring[address - RING] : NULL;
}

static void complain(struct icss *ss, const char *text)
{
	errx(1, "seed %u: %s", seed, text);
}

static void put(u32 offset, u32 value)
{
	icss_host_access(&icss, offset, &value, sizeof(value), true);
}

static u32 get(u32 offset)
{
	u32 value;

	icss_host_access(&icss, offset, &value, sizeof(value), false);
	return value;
}

static void await(u32 offset, u32 step, u64 cycles)
{
	for (u64 end = icss.now + cycles; !get(offset); icss_run(&icss, icss.now + step))
		if (icss.now > end)
			errx(1, "seed %u: no answer at %#x", seed, offset);
}

static void command(unsigned int core, u32 what, u32 arg)
{
	put(SHARED(PRU_SHARED_DONE), 0);
	put(BOX(core, PRU_BOX_ARG), arg);
	put(BOX(core, PRU_BOX_COMMAND), what);
	await(SHARED(PRU_SHARED_DONE), 100, 1000000);
}

static void boot(char **firmware)
{
	static const struct icss_ops ops = {
		.write_pins = write_pins, .read_pins = read_pins, .ddr = find_ddr,
		.pins_quiet_until = pins_quiet_until, .complain = complain,
	};

	icss_init(&icss, &ops);
	put(INTC(0xd00), ~0U);				/* events are active high */
	put(INTC(0x400 + PRU_EVENT_START), 0x020100);	/* to channels 0, 1 and 2 */
	put(INTC(0x800), 0x020100);			/* to the hosts of the same numbers */
	put(INTC(0x300), 7 << PRU_EVENT_START);
	put(INTC(0x1500), 7);
	put(INTC(0x10), 1);

	for (int core = 0; core < ICSS_CORES; core++) {
		for (u32 offset = 0; offset < PRU_BOX_CODE; offset += 4)
			put(BOX(core, offset), 0);
		put(BOX(core, PRU_BOX_PEER_CODE), IRAM(!core) + 4 * PRU_AT_CODE);
		boot_elf(&icss, core, firmware[core]);
		await(BOX(core, PRU_BOX_HELLO), 100, 1000);
	}
}

static void start(u32 free_slots)
{
	u32 idle = program.idle_levels ^ board.inverted;

	command(0, PRU_CMD_OUTPUT, idle);
	for (int core = 0; core < ICSS_CORES; core++) {
		for (u32 i = 0; i < code[core].length; i++)
			put(BOX(!core, PRU_BOX_CODE + 4 * i), code[core].words[i]);
		command(!core, PRU_CMD_LOAD, code[core].length);
		icss_run(&icss, icss.now + 100);
	}

	for (u32 offset = 0; offset < PRU_SHARED_BYTES; offset += 4)
		put(SHARED(offset), 0);
	put(SHARED(PRU_SHARED_LIMIT), free_slots);
	put(SHARED(PRU_SHARED_RING), RING);
	put(SHARED(PRU_SHARED_SLOT_BYTES), SLOT_BYTES);
	put(BOX(0, PRU_BOX_IDLE), idle);

	num_edges = 0;
	command(1, PRU_CMD_RUN, code[1].entry);
	command(0, PRU_CMD_RUN, code[0].entry);
}

/**
 * struct walk - a place in the program, and in what the cores made of it
 * @cycle: of the next edge
 * @levels: before it
 * @edge: index of the next recorded one
 * @line: number of the next line
 * @slot: the next in the ring
 */
struct walk {
	u64 cycle;
	u32 levels;
	size_t edge;
	u32 line;
	u32 slot;
};

/* The words of the line, if the firmware vouches for them */
static const u8 *find_line(struct walk *w)
{
	const u8 *slot = &ring[w->slot * SLOT_BYTES];
	u32 header[3];

	memcpy(header, slot, sizeof(header));
	if (w->slot == get(SHARED(PRU_SHARED_HEAD)) || header[1] != w->line) {
		count.missing++;
		return NULL;
	}

	w->slot++;
	if (header[2] != PRU_LINE_EXACT) {
		count.late++;
		return NULL;
	}

	count.exact++;
	return slot + PRU_SLOT_WORDS;
}

static void check_step(struct walk *w, const struct ccd_afe_step *step, const u8 **words)
{
	if (step->levels != w->levels) {
		const struct edge *edge = &edges[w->edge++];

		if (w->edge > num_edges || edge->cycle != w->cycle ||
		    edge->levels != (step->levels ^ board.inverted))
			errx(1, "seed %u: edge %zu is not %#x in cycle %llu", seed, w->edge,
			     step->levels, w->cycle);
		w->levels = step->levels;
	}

	if (step->sample && words && *words) {
		u32 bus = bus_at(w->cycle - OUTPUT_CYCLES + PRU_INPUT_TICKS);

		if (memcmp(*words, &bus, board.word_bytes))
			errx(1, "seed %u: line %u has a wrong word", seed, w->line);
		*words += board.word_bytes;
	}

	w->cycle += step->ticks;
}

static void check_block(struct walk *w, const struct ccd_afe_block *block)
{
	const u8 *words = NULL;
	bool sampled = false;

	for (u32 s = 0; s < block->num_segments; s++) {
		const struct ccd_afe_segment *segment = &program.segments[block->first_segment + s];
		const struct ccd_afe_pattern *pattern = &program.patterns[segment->pattern];
		bool sample = segment->flags & CCD_AFE_SEG_SAMPLE;

		if (sample && !sampled)
			words = find_line(w);
		sampled |= sample;

		for (u32 pixel = 0; pixel < segment->repeat; pixel++)
			for (u32 i = 0; i < pattern->num_steps; i++)
				check_step(w, &program.steps[pattern->first_step + i],
					   sample ? &words : NULL);
	}
	w->line += sampled;
}

static void check(void)
{
	struct walk w = { edges[0].cycle, program.idle_levels };

	for (u32 cycle = 0; cycle < CYCLES; cycle++)
		for (u32 b = cycle ? program.cycle_start : 0; b < program.num_blocks; b++)
			for (u32 pass = 0; pass < program.blocks[b].repeat; pass++)
				check_block(&w, &program.blocks[b]);
}

static u64 program_ticks(void)
{
	u64 pixels = 0;

	for (u32 b = 0; b < program.num_blocks; b++) {
		const struct ccd_afe_block *block = &program.blocks[b];

		for (u32 s = 0; s < block->num_segments; s++)
			pixels += (u64)program.segments[block->first_segment + s].repeat *
				  block->repeat * (b < program.cycle_start ? 1 : CYCLES);
	}

	return pixels * program.pixel_ticks;
}

static void play(char **firmware, bool stalls)
{
	struct ccd_pru_marks marks;
	u32 spoilt = count.late + count.missing;
	u32 stall_ns = 5 << random_between(2, 13);
	u32 free_slots = stalls && seed % 4 == 0 ? 1 : SLOTS;
	char fault[64];

	random_program(&program);
	board = (struct ccd_pru_board){
		.inverted = random_between(0, 0xffff),
		.word_bytes = random_between(1, 2),
		.event_ticks = ICSS_INTC_CYCLES,
	};
	if (ccd_pru_make_clocks(&code[0], &program, &board, &marks) ||
	    ccd_pru_make_sampler(&code[1], &program, &board, &marks)) {
		count.refused++;
		return;
	}

	boot(firmware);
	start(free_slots);
	snprintf(fault, sizeof(fault), "pru-stall=%u,%u,%u", stall_ns,
		 stall_ns * random_between(3, 50), seed);
	if (stalls && icss_fault(&icss, fault))
		errx(2, "%s is no fault", fault);
	icss_run(&icss, icss.now + program_ticks() / 2);
	if (get(SHARED(PRU_SHARED_HEAD)) > free_slots)
		errx(1, "seed %u: the ring overflows", seed);
	put(SHARED(PRU_SHARED_LIMIT), SLOTS);
	icss_run(&icss, icss.now + program_ticks() / 2 + 1000);

	put(BOX(0, PRU_BOX_STOP), BIT(PRU_STOP_AT_REST) | BIT(PRU_STOP_SOON));
	await(SHARED(PRU_SHARED_STOPPED), 10000, program_ticks() + 10000);
	if (edges[num_edges - 1].levels != (program.idle_levels ^ board.inverted))
		errx(1, "seed %u: the outputs do not rest", seed);

	check();
	count.played++;
	count.absorbed += icss.ddr.blocked_cycles && spoilt == count.late + count.missing;
	if (!stalls && spoilt != count.late + count.missing)
		errx(1, "seed %u: a line is lost", seed);
}

int main(int argc, char **argv)
{
	if (argc < 5)
		errx(2, "usage: pru-play PRU0.ELF PRU1.ELF FIRST-SEED COUNT [stalls]");

	seed = strtoul(argv[3], NULL, 0);
	for (u32 left = strtoul(argv[4], NULL, 0); left; left--, seed++) {
		srandom(seed);
		play(&argv[1], argc > 5);
	}

	printf("played=%u refused=%u exact=%u late=%u missing=%u absorbed=%u\n", count.played,
	       count.refused, count.exact, count.late, count.missing, count.absorbed);
	return 0;
}
