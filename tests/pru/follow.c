// SPDX-License-Identifier: GPL-2.0
/*
 * Follow a random timing generator, at the limits that the manual gives. From
 * each edge to the next, the bus carries a hash of that edge's number.
 */
#include <err.h>

#include "random-program.h"
#include "rig.h"

#define LINES		5
#define LEAST_READ_NS	35
#define SYNC_SETUP_NS	25
#define BETWEEN_NS	2000

/**
 * struct generator - the board's clocks
 * @start_ns: when the first line's first word is due
 * @read_ns: from one word to the next
 * @line_words: from one sync to the next
 * @sync_words: length of the sync
 */
static struct generator {
	u64 start_ns;
	u32 read_ns;
	u32 line_words;
	u32 sync_words;
} gen;

static u32 level(const struct ccd_pru_input *input, bool active)
{
	return (active != input->inverted) << input->bit;
}

static u32 read_pins(struct icss *ss, unsigned int core, u32 mask)
{
	/* A line earlier, so that the clock runs before the first sync */
	u64 line_ns = (u64)gen.line_words * gen.read_ns;
	u64 ns = ss->now * ICSS_CYCLE_NS + line_ns - gen.start_ns;
	u64 word = ns / gen.read_ns, sync_ns = ns + SYNC_SETUP_NS;
	bool clock = board.both_edges ? !(word % 2) : ns % gen.read_ns < gen.read_ns / 2;
	bool sync = sync_ns >= line_ns && sync_ns % line_ns < (u64)gen.sync_words * gen.read_ns;
	u32 pins = (hash(word) & 0xfff) | level(&board.clock, clock) | level(&board.sync, sync);

	return pins & mask;
}

static void write_pins(struct icss *ss, unsigned int core, u32 levels, u64 cycle)
{
	errx(1, "seed %u: a follower has no outputs", seed);
}

static void check_line(u32 line, u32 unused_bytes)
{
	u64 first = (line + 1ULL) * gen.line_words + program.first_word;
	u32 mask = board.word_bytes == 1 ? 0xff : 0xfff;
	const u8 *words = find_line(line);

	for (u32 i = 0; words && i < program.words_per_line; i++) {
		u32 word = 0;

		memcpy(&word, words + unused_bytes + i * board.word_bytes, board.word_bytes);
		if ((word ^ hash(first + i)) & mask)
			errx(1, "seed %u: line %u has a wrong word", seed, line);
	}
}

bool follow_clock(enum trouble trouble)
{
	u32 unused_bytes, used;

	board = (struct ccd_pru_board){
		.word_bytes = random_between(1, 2),
		.clock = { 16, random_between(0, 1) },
		.sync = { 12, random_between(0, 1) },
		.both_edges = random_between(0, 1),
		.delay_ticks = random_between(0, 1) * random_between(0, 100),
	};
	program.first_word = random_between(0, 70);
	program.words_per_line = random_between(1, 300);
	ccd_pru_code_init(&code[0]);
	unused_bytes = ccd_pru_make_follower(&code[1], &program, &board);
	if (!ccd_pru_code_fits(&code[1]))
		return false;

	used = program.first_word + program.words_per_line;
	gen.read_ns = LEAST_READ_NS + board.delay_ticks * PRU_TICK_NS + random_between(0, 12);
	gen.line_words = 2 * DIV_ROUND_UP(used + 5 + BETWEEN_NS / gen.read_ns, 2);
	gen.sync_words = random_between(board.both_edges ? 4 : 2, gen.line_words - 4);

	prepare(write_pins, read_pins, trouble == STALLS);
	put(SHARED(PRU_SHARED_CHUNKS),
	    DIV_ROUND_UP(program.words_per_line * board.word_bytes, PRU_RELAY_BYTES));
	gen.start_ns = icss.now * ICSS_CYCLE_NS + BETWEEN_NS;
	command(0, PRU_CMD_RUN, PRU_AT_RELAY);
	command(1, PRU_CMD_RUN, code[1].entry);
	icss_run(&icss, icss.now + (LINES + 1ULL) * gen.line_words * gen.read_ns / ICSS_CYCLE_NS);

	for (u32 line = 0; line < LINES; line++)
		check_line(line, unused_bytes);
	return true;
}
