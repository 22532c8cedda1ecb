// SPDX-License-Identifier: GPL-2.0
/*
 * pru-play PRU0.ELF PRU1.ELF play|follow FIRST-SEED COUNT [stalls|full]
 *
 * Give random cases to the backend's code generator, and run the result under
 * the shipped firmware on the model of the PRUs. With stalls a line may be late
 * or missing, but never wrong. With a ring that is full for a while, one may be
 * missing. The output counts what happened.
 */
#include <err.h>
#include <stdlib.h>

#include "../sim/pru/host/host.h"
#include "random-program.h"
#include "rig.h"

#define INTC(offset)	(0x20000 + (offset))
#define IRAM(core)	(ICSS_GLOBAL_BASE + 0x34000 + 0x4000 * (core))
#define RING		0x80000000
#define SLOT_BYTES	0x100000

struct icss icss;
struct ccd_afe_program program;
struct ccd_pru_board board;
struct ccd_pru_code code[ICSS_CORES];
u32 seed;

static struct icss_ops ops;
static char **firmware;
static u8 ring[SLOTS * SLOT_BYTES];
static u32 next_slot;

static struct {
	u32 played, refused, exact, late, missing, absorbed;
} count;

static u64 pins_quiet_until(struct icss *ss, unsigned int core, u32 mask)
{
	return ss->now;
}

static void *find_ddr(struct icss *ss, u32 address, u32 length)
{
	u32 head;

	/* The kernel may read a slot from the moment that the head passes it. */
	memcpy(&head, &ss->shared[PRU_SHARED_HEAD], sizeof(head));
	if ((address - RING) / SLOT_BYTES < head)
		errx(1, "seed %u: a store lands in a slot that was handed over", seed);

	return address >= RING && address - RING + length <= sizeof(ring) ?
	       &ring[address - RING] : NULL;
}

static void complain(struct icss *ss, const char *text)
{
	errx(1, "seed %u: %s", seed, text);
}

void put(u32 offset, u32 value)
{
	icss_host_access(&icss, offset, &value, sizeof(value), true);
}

u32 get(u32 offset)
{
	u32 value;

	icss_host_access(&icss, offset, &value, sizeof(value), false);
	return value;
}

void await(u32 offset, u32 step, u64 cycles)
{
	for (u64 end = icss.now + cycles; !get(offset); icss_run(&icss, icss.now + step))
		if (icss.now > end)
			errx(1, "seed %u: no answer at %#x", seed, offset);
}

void command(unsigned int core, u32 what, u32 arg)
{
	put(SHARED(PRU_SHARED_DONE), 0);
	put(BOX(core, PRU_BOX_ARG), arg);
	put(BOX(core, PRU_BOX_COMMAND), what);
	await(SHARED(PRU_SHARED_DONE), 100, 1000000);
}

static void boot(void)
{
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

static void disturb_ddr(void)
{
	u32 stall_ns = 5 << random_between(2, 13);
	char fault[64];

	snprintf(fault, sizeof(fault), "pru-stall=%u,%u,%u", stall_ns,
		 stall_ns * random_between(3, 50), seed);
	if (icss_fault(&icss, fault))
		errx(2, "%s is no fault", fault);
}

void prepare(void (*write_pins)(struct icss *ss, unsigned int core, u32 levels, u64 cycle),
	     u32 (*read_pins)(struct icss *ss, unsigned int core, u32 mask), bool stalls)
{
	ops = (struct icss_ops){
		.write_pins = write_pins, .read_pins = read_pins, .ddr = find_ddr,
		.pins_quiet_until = pins_quiet_until, .complain = complain,
	};
	boot();

	for (int core = 0; core < ICSS_CORES; core++) {
		for (u32 i = 0; i < code[core].length; i++)
			put(BOX(!core, PRU_BOX_CODE + 4 * i), code[core].words[i]);
		command(!core, PRU_CMD_LOAD, code[core].length);
		icss_run(&icss, icss.now + 100);
	}

	for (u32 offset = 0; offset < PRU_SHARED_BYTES; offset += 4)
		put(SHARED(offset), 0);
	put(SHARED(PRU_SHARED_LIMIT), SLOTS);
	put(SHARED(PRU_SHARED_RING), RING);
	put(SHARED(PRU_SHARED_SLOT_BYTES), SLOT_BYTES);
	next_slot = 0;
	if (stalls)
		disturb_ddr();
}

const u8 *find_line(u32 number)
{
	const u8 *slot = &ring[next_slot * SLOT_BYTES];
	u32 header[3];

	memcpy(header, slot, sizeof(header));
	if (next_slot == get(SHARED(PRU_SHARED_HEAD)) || header[1] != number) {
		count.missing++;
		return NULL;
	}

	next_slot++;
	if (header[2] != PRU_LINE_EXACT) {
		count.late++;
		return NULL;
	}

	count.exact++;
	return slot + PRU_SLOT_WORDS;
}

static void run_case(bool (*run)(enum trouble trouble), enum trouble trouble)
{
	u32 lost = count.late + count.missing;

	srandom(seed);
	if (!run(trouble)) {
		count.refused++;
		return;
	}

	count.played++;
	lost = count.late + count.missing - lost;
	count.absorbed += icss.ddr.blocked_cycles && !lost;
	if (lost && trouble == NO_TROUBLE)
		errx(1, "seed %u: a line is lost", seed);
}

int main(int argc, char **argv)
{
	enum trouble trouble = NO_TROUBLE;

	if (argc < 6)
		errx(2, "usage: pru-play ELF0 ELF1 play|follow FIRST-SEED COUNT [stalls|full]");
	if (argc > 6)
		trouble = strcmp(argv[6], "full") ? STALLS : FULL_RING;

	firmware = &argv[1];
	seed = strtoul(argv[4], NULL, 0);
	for (u32 left = strtoul(argv[5], NULL, 0); left; left--, seed++)
		run_case(strcmp(argv[3], "follow") ? play_program : follow_clock, trouble);

	printf("played=%u refused=%u exact=%u late=%u missing=%u absorbed=%u\n", count.played,
	       count.refused, count.exact, count.late, count.missing, count.absorbed);
	return 0;
}
