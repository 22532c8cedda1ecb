// SPDX-License-Identifier: GPL-2.0
/*
 * The way to DDR. Writes are posted: their words pass through a FIFO that both
 * cores share, one a cycle, and land later. During a stall no word leaves it.
 */
#include "internal.h"

#define READ_CYCLES	42	/* besides one a word */
#define LANDING_CYCLES	36

/* The first cycle from @cycle on that lies in no stall. */
static u64 after_stall(const struct icss_ddr *ddr, u64 cycle)
{
	u64 start = ddr->stall_from, length = ddr->stall_cycles, period = ddr->stall_period;

	if (!length || cycle < start)
		return cycle;
	if (period) {
		u64 number = (cycle - start) / period;
		u64 dice = icss_hash(icss_hash(ddr->stall_seed) + number);

		/* Each period has one stall, and ends with a free cycle. */
		if (ddr->stall_seed)
			length = 1 + (u32)dice % length;
		start += number * period;
		start += ddr->stall_seed ? (dice >> 32) % (period - length) : period - length - 1;
	}
	return cycle >= start && cycle < start + length ? start + length : cycle;
}

static u64 last_left_at(const struct icss_ddr *ddr)
{
	return ddr->left_at[(ddr->words - 1) % ICSS_DDR_FIFO_WORDS];
}

u64 icss_ddr_free_at(const struct icss *ss)
{
	return after_stall(&ss->ddr, icss_max(ss->now, last_left_at(&ss->ddr)));
}

void icss_ddr_tick(struct icss *ss)
{
	struct icss_ddr *ddr = &ss->ddr;

	for (; ddr->tail != ddr->head; ddr->tail++) {
		struct icss_burst *burst = &ddr->posted[ddr->tail % ICSS_DDR_BURSTS];
		void *memory;

		if (burst->lands_at > ss->now) {
			icss_schedule(ss, burst->lands_at);
			return;
		}
		memory = ss->ops->ddr(ss, burst->address, burst->length);
		if (memory)
			memcpy(memory, burst->bytes, burst->length);
		else
			icss_complain(ss, NULL, "the memory at 0x%08x went before a write landed",
				      burst->address);
	}
}

static u64 post(struct icss *ss, u32 address, const u8 *data, u32 length)
{
	struct icss_ddr *ddr = &ss->ddr;
	struct icss_burst *burst = &ddr->posted[ddr->head++ % ICSS_DDR_BURSTS];
	u32 words = icss_words(address, length);
	u64 entered = ss->now;

	for (u32 i = 0; i < words; i++) {
		u64 *slot = &ddr->left_at[ddr->words % ICSS_DDR_FIFO_WORDS];

		entered = icss_max(entered + 1, *slot);
		*slot = after_stall(ddr, icss_max(entered, last_left_at(ddr)) + 1);
		ddr->words++;
	}
	ddr->blocked_cycles += entered - ss->now - words;
	burst->lands_at = last_left_at(ddr) + LANDING_CYCLES;
	burst->address = address;
	burst->length = length;
	memcpy(burst->bytes, data, length);
	icss_schedule(ss, burst->lands_at);
	return entered + 1;
}

u64 icss_ddr_access(struct icss *ss, struct icss_core *c, u32 address, u8 *data, u32 length,
		    bool write)
{
	struct icss_ddr *ddr = &ss->ddr;
	const u8 *memory = ss->ops->ddr(ss, address, length);

	icss_changed(ss);
	if (!memory) {
		icss_crash(ss, c, "a %s of %u bytes at 0x%08x is outside valid memory",
			   write ? "write" : "read", length, address);
		return ICSS_NEVER;
	}
	if (write)
		return post(ss, address, data, length);

	/* A read queues behind the posted writes, and so sees them. */
	memcpy(data, memory, length);
	for (unsigned int i = ddr->tail; i != ddr->head; i++) {
		const struct icss_burst *burst = &ddr->posted[i % ICSS_DDR_BURSTS];

		for (u32 byte = 0; byte < length; byte++)
			if (address + byte - burst->address < burst->length)
				data[byte] = burst->bytes[address + byte - burst->address];
	}
	return icss_ddr_free_at(ss) + READ_CYCLES + icss_words(address, length);
}
