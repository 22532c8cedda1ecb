// SPDX-License-Identifier: GPL-2.0
/*
 * The timing of accesses to a GPIO controller. An access acts at once, and then
 * keeps the processor busy for its cost.
 *
 * Behind PCIe, as RP1 is, a write is posted: it lands later, in order, but not
 * after a fixed time, so two edges can come closer than their writes were. A read
 * follows the writes there, and takes about a microsecond to come back.
 */
#include <linux/string.h>
#include <linux/time64.h>

#include "gpio.h"

#define LINK_MIN_NS	250
#define LINK_MAX_NS	500
#define LINK_GAP_NS	10
#define MAX_POSTED	32

struct write {
	struct sim_host *host;
	u64 mask, levels, toggled;
	s64 at_ns;
};

/* The board's lock protects these. */
static s64 access_ns = 25;
/* If not -1, the cost on the backends' controllers. */
static s64 bus_access_ns = -1;
static s64 stall_ns, stall_after, stall_every;
static struct write posted[MAX_POSTED];
static unsigned int num_sent, num_landed;
static s64 last_landing_ns;

static void land(const struct write *w)
{
	sim_host_set(w->host, w->host->outputs,
		     sim_merge(w->host->latches, w->mask, w->levels) ^ w->toggled);
}

/* Move the board's time on, and let the posted writes land that are due by then. */
void sim_access_advance(s64 at_ns)
{
	while (num_landed != num_sent && posted[num_landed % MAX_POSTED].at_ns <= at_ns) {
		const struct write *w = &posted[num_landed++ % MAX_POSTED];

		sim_advance(w->at_ns);
		land(w);
	}
	sim_advance(at_ns);
}

/* On a real board all pins are behind the one link, so nothing overtakes a posted write. */
static unsigned long enter_in_order(void)
{
	unsigned long flags = sim_enter();

	if (num_landed != num_sent)
		sim_access_advance(last_landing_ns);
	return flags;
}

static void finish(const struct sim_gpio *gpio, unsigned long flags, u32 extra_ns)
{
	s64 cost_ns = gpio->is_bus && bus_access_ns >= 0 ? bus_access_ns : access_ns;
	s64 until_ns = sim_board.now_ns + cost_ns + extra_ns;

	if (unlikely(stall_ns) && --stall_after < 0) {
		until_ns += stall_ns;
		stall_after = stall_every - 1;
		if (!stall_every)
			stall_ns = 0;
	}
	sim_clock_spend(until_ns);
	sim_unlock(flags);
}

static s64 next_landing_ns(void)
{
	u32 link_ns = LINK_MIN_NS + sim_xorshift(&sim_board.random) % (LINK_MAX_NS - LINK_MIN_NS);

	last_landing_ns = max(sim_board.now_ns + link_ns, last_landing_ns + LINK_GAP_NS);
	return last_landing_ns;
}

u64 sim_access_read(struct sim_gpio *gpio, u64 mask)
{
	bool far = gpio->layout->posted;
	unsigned long flags = far ? sim_enter() : enter_in_order();
	u64 levels;

	if (far)
		sim_access_advance(next_landing_ns());
	levels = sim_host_get(gpio->host, mask);
	gpio->reads++;
	finish(gpio, flags, far ? LINK_MAX_NS : 0);
	return levels;
}

void sim_access_write(struct sim_gpio *gpio, u64 mask, u64 levels, u64 toggled)
{
	struct write w = { gpio->host, mask, levels, toggled };
	unsigned long flags;

	if (gpio->layout->posted) {
		flags = sim_enter();
		if (num_sent - num_landed == MAX_POSTED)
			sim_access_advance(posted[num_landed % MAX_POSTED].at_ns);
		w.at_ns = next_landing_ns();
		posted[num_sent++ % MAX_POSTED] = w;
	} else {
		flags = enter_in_order();
		land(&w);
	}
	gpio->writes++;
	finish(gpio, flags, 0);
}

/* Turn lines around. Those that become outputs start at @levels. */
void sim_access_turn(struct sim_gpio *gpio, u64 mask, u64 outputs, u64 levels)
{
	unsigned long flags = enter_in_order();
	struct sim_host *host = gpio->host;

	sim_host_set(host, sim_merge(host->outputs, mask, outputs),
		     sim_merge(host->latches, mask & outputs, levels));
	gpio->claimed = sim_merge(gpio->claimed, mask, outputs);
	gpio->writes++;
	finish(gpio, flags, 0);
}

int sim_access_set_option(const char *name, s64 value)
{
	static const char *const names[] = {
		"access-ns", "bus-access-ns", "stall", "stall-after", "stall-every",
	};
	s64 *const options[] = {
		&access_ns, &bus_access_ns, &stall_ns, &stall_after, &stall_every,
	};
	int index = match_string(names, ARRAY_SIZE(names), name);

	if (index < 0)
		return -ENOENT;
	if (value < 0 || value > NSEC_PER_SEC)
		return -ERANGE;
	*options[index] = value;
	return 0;
}
