// SPDX-License-Identifier: GPL-2.0
/* pru-run: the model as a command, to count a firmware's cycles without a kernel. */
#include <err.h>
#include <getopt.h>
#include <stdlib.h>

#include "host.h"

#define DDR_BYTES	(16U << 20)

static const char usage[] =
"usage: pru-run [OPTION...] PRU0.ELF|- [PRU1.ELF]\n"
"       pru-run --decode FILE\n"
"\n"
"Run both cores from cycle 0, and print each change of R30 and of the ARM's\n"
"interrupts by cycle. Addresses are offsets in the subsystem, or lie in the 16 MiB\n"
"of DDR at 0x80000000. Exits with 1 if the model complained.\n"
"\n"
"  --cycles N                   stop after N cycles (1000000)\n"
"  --write [CYCLE@]ADDRESS=WORD[,WORD...]\n"
"  --load [CYCLE@]ADDRESS=FILE  write memory or registers, as the ARM\n"
"  --input [CYCLE@]CORE=LEVELS  set the pins that R31 shows\n"
"  --fault [CYCLE@]FAULT        pru-stall=... or pru-hang=..., as for ccd-sim\n"
"  --dump [CYCLE@]ADDRESS=WORDS print words; at the end, without CYCLE\n"
"  --registers                  print the registers at the end\n"
"  --samples                    print each read of the pins\n"
"  --trace                      print each instruction\n"
"  --no-skip                    run waiting loops turn by turn\n"
"  --decode FILE                disassemble a file of bare instruction words\n";

enum { WRITE = 1, LOAD, INPUT, FAULT, DUMP, CYCLES, DECODE };

struct action {
	u64 cycle;
	int kind, order;
	const char *text;
};

static struct icss model;
static u8 ddr[DDR_BYTES];
static u32 inputs[ICSS_CORES];
static int show_registers, show_samples, show_trace, no_skip, complained;

static void write_pins(struct icss *ss, unsigned int core, u32 levels, u64 cycle)
{
	printf("%llu pru%u r30 0x%08x\n", cycle, core, levels);
}

static u32 read_pins(struct icss *ss, unsigned int core, u32 mask)
{
	if (show_samples)
		printf("%llu pru%u r31 0x%08x\n", ss->now, core, inputs[core] & mask);
	return inputs[core] & mask;
}

/* Inputs change only between runs. */
static u64 pins_quiet_until(struct icss *ss, unsigned int core, u32 mask)
{
	return show_samples ? ss->now : ICSS_NEVER;
}

static void interrupt(struct icss *ss)
{
	printf("%llu arm irq 0x%02x\n", ss->now, icss_arm_interrupts(ss));
}

static void *find_ddr(struct icss *ss, u32 address, u32 length)
{
	if (address < ICSS_DDR_BASE || (u64)address + length > ICSS_DDR_BASE + DDR_BYTES)
		return NULL;
	return &ddr[address - ICSS_DDR_BASE];
}

static void complain(struct icss *ss, const char *text)
{
	fflush(stdout);
	fprintf(stderr, "%llu %s\n", ss->now, text);
	complained = 1;
}

static const struct icss_ops ops = {
	.write_pins = write_pins,
	.read_pins = read_pins,
	.pins_quiet_until = pins_quiet_until,
	.interrupt = interrupt,
	.ddr = find_ddr,
	.complain = complain,
};

/* Take a number from *@text, which ends there or goes on after @separator. */
static u64 take_number(const char **text, char separator)
{
	char *end;
	u64 number = strtoull(*text, &end, 0);

	if (end == *text || (*end && *end != separator))
		errx(2, "a number is expected at '%s'", *text);
	*text = *end ? end + 1 : end;
	return number;
}

static void access_memory(u32 address, void *data, u32 length, bool write)
{
	void *memory = find_ddr(&model, address, length);

	if (!memory)
		icss_host_access(&model, address, data, length, write);
	else
		memcpy(write ? memory : data, write ? data : memory, length);
}

static void act(const struct action *action)
{
	const char *text = action->text;
	u32 address, word;
	size_t size;
	u8 *bytes;

	if (action->kind == FAULT) {
		if (icss_fault(&model, text))
			errx(2, "'%s' is no fault of the PRU", text);
		return;
	}
	address = take_number(&text, '=');
	switch (action->kind) {
	case WRITE:
		do {
			word = take_number(&text, ',');
			access_memory(address, &word, sizeof(word), true);
			address += sizeof(word);
		} while (*text);
		break;
	case LOAD:
		bytes = read_file(text, &size);
		access_memory(address, bytes, size, true);
		free(bytes);
		break;
	case INPUT:
		if (address >= ICSS_CORES)
			errx(2, "there is no core %u", address);
		inputs[address] = take_number(&text, 0);
		model.idle_until = 0;
		break;
	case DUMP:
		printf("%llu dump 0x%08x", model.now, address);
		for (size = take_number(&text, 0); size; size--, address += sizeof(word)) {
			access_memory(address, &word, sizeof(word), false);
			printf(" 0x%08x", word);
		}
		printf("\n");
		break;
	}
}

static void trace_cycle(void)
{
	for (int i = 0; i < ICSS_CORES; i++) {
		const struct icss_core *c = &model.core[i];

		if (c->s.ready != model.now || c->s.asleep || c->s.pc >= ICSS_IRAM_WORDS)
			continue;
		printf("%llu pru%u 0x%04x ", model.now, i, 4 * c->s.pc);
		print_insn(c->iram[c->s.pc], 4 * c->s.pc);
	}
}

static void run(u64 until)
{
	while (show_trace && model.now < until) {
		trace_cycle();
		icss_run(&model, icss_min(until, icss_max(model.now + 1, model.idle_until)));
	}
	icss_run(&model, until);
}

static int by_time(const void *first, const void *second)
{
	const struct action *a = first, *b = second;

	return a->cycle == b->cycle ? a->order - b->order : a->cycle < b->cycle ? -1 : 1;
}

static int decode_file(const char *path)
{
	size_t size;
	u32 *words = (u32 *)read_file(path, &size);

	for (size_t i = 0; i < size / 4; i++)
		print_insn(words[i], 4 * i);
	free(words);
	return 0;
}

static void print_end(void)
{
	for (int i = 0; i < ICSS_CORES; i++) {
		const struct icss_core *c = &model.core[i];
		bool halted = c->s.ready == ICSS_NEVER && !c->hung;

		printf("%llu pru%u %s 0x%04x", halted ? c->stopped_at : model.now, i,
		       halted ? "halted" : "running", 4 * c->s.pc);
		for (int reg = 0; reg < 31 && show_registers; reg++)
			printf(" 0x%08x", c->s.r[reg]);
		printf("\n");
	}
	printf("%llu ddr blocked %llu\n", model.now, model.ddr.blocked_cycles);
	printf("%llu model interpreted %llu\n", model.now, model.executed);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "cycles", required_argument, NULL, CYCLES },
		{ "write", required_argument, NULL, WRITE },
		{ "load", required_argument, NULL, LOAD },
		{ "input", required_argument, NULL, INPUT },
		{ "fault", required_argument, NULL, FAULT },
		{ "dump", required_argument, NULL, DUMP },
		{ "decode", required_argument, NULL, DECODE },
		{ "registers", no_argument, &show_registers, 1 },
		{ "samples", no_argument, &show_samples, 1 },
		{ "trace", no_argument, &show_trace, 1 },
		{ "no-skip", no_argument, &no_skip, 1 },
		{ }
	};
	struct action *actions = calloc(argc, sizeof(*actions));
	int kind, count = 0, next = 0;
	u64 cycles = 1000000;

	if (!actions)
		err(2, NULL);
	while ((kind = getopt_long(argc, argv, "", options, NULL)) != -1 && kind != '?') {
		const char *text = optarg;
		u64 cycle = kind == DUMP ? ICSS_NEVER : 0;

		if (kind == DECODE)
			return decode_file(text);
		if (kind == CYCLES)
			cycles = take_number(&text, 0);
		if (!kind || kind == CYCLES)
			continue;
		if (text[strcspn(text, "@=")] == '@')
			cycle = take_number(&text, '@');
		actions[count] = (struct action) { cycle, kind, count, text };
		count++;
	}
	if (kind == '?' || optind == argc || argc - optind > ICSS_CORES) {
		fputs(usage, stderr);
		return 2;
	}

	icss_init(&model, &ops);
	model.no_skip = no_skip || show_trace;
	for (int core = 0; optind + core < argc; core++)
		if (strcmp(argv[optind + core], "-"))
			boot_elf(&model, core, argv[optind + core]);
	qsort(actions, count, sizeof(*actions), by_time);
	for (; next < count && actions[next].cycle < cycles; next++) {
		run(actions[next].cycle);
		act(&actions[next]);
	}
	run(cycles);
	for (; next < count; next++)
		if (actions[next].kind == DUMP)
			act(&actions[next]);
	print_end();
	free(actions);
	return complained;
}
