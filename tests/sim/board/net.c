// SPDX-License-Identifier: GPL-2.0
/* Nets: who drives a wire, what its level is, and who must hear of it. */
#include <linux/string.h>

#include "board.h"

struct sim_net *sim_net_find(const char *name)
{
	unsigned int i;

	for (i = 0; i < sim_board.num_nets; i++)
		if (!strcmp(sim_board.net[i].name, name))
			return &sim_board.net[i];
	return NULL;
}

/* Find a net or make it. NULL if there is no room for it or its name. */
struct sim_net *sim_net_get(const char *name)
{
	struct sim_net *net = sim_net_find(name);

	if (net || sim_board.num_nets == SIM_MAX_NETS)
		return net;

	net = &sim_board.net[sim_board.num_nets];
	if (strscpy(net->name, name, sizeof(net->name)) < 0)
		return NULL;
	net->pad.net = net;
	net->pad.drive = SIM_FLOAT;
	net->far = &net->pad;
	net->pull = SIM_FLOAT;
	net->stuck = SIM_FLOAT;
	net->level = SIM_FLOAT;
	sim_board.num_nets++;
	return net;
}

static void tell(const struct sim_tap *tap, enum sim_level level)
{
	struct sim_part *part = tap->part;
	bool high = (level == SIM_HIGH) != tap->inverted;
	u64 bit;

	part->stirred = true;
	if (tap->pin == SIM_SUPPLY) {
		part->supplied = level == SIM_HIGH;
		return;
	}

	bit = BIT_ULL(tap->pin);
	if (level == SIM_FLOAT) {
		part->next_floating |= bit;
	} else {
		part->next_floating &= ~bit;
		part->next_levels = sim_merge(part->next_levels, bit, high ? bit : 0);
	}
}

static void note_drivers(struct sim_net *net, unsigned int drivers)
{
	bool fighting = drivers > 1;

	if (fighting == net->fighting)
		return;
	net->fighting = fighting;
	net->fight_ns = sim_board.now_ns;
	sim_board.fights += fighting ? 1 : -1;
}

/* Something on the net has changed. The models hear of it in sim_settle(). */
void sim_net_update(struct sim_net *net)
{
	enum sim_level level = net->far->drive;
	unsigned int i, drivers = level != SIM_FLOAT;

	if (drivers && net->flipped)
		level = level == SIM_LOW ? SIM_HIGH : SIM_LOW;
	if (drivers)
		net->charge = level;

	net->talker = NULL;
	for (i = 0; i < net->num_taps; i++) {
		const struct sim_tap *tap = &net->tap[i];

		if (tap->pin == SIM_SUPPLY)
			continue;
		if (tap->part->out.driven >> tap->pin & 1) {
			net->talker = tap;
			drivers++;
		} else if (tap->part->logic_driven >> tap->pin & 1) {
			level = tap->part->logic_levels >> tap->pin & 1;
			drivers++;
		}
	}
	note_drivers(net, drivers);

	if (net->stuck != SIM_FLOAT)
		level = net->stuck;
	else if (level == SIM_FLOAT)
		level = net->pull;

	if (level != net->level) {
		net->level = level;
		for (i = 0; i < net->num_taps; i++)
			tell(&net->tap[i], level);
	}
	if (sim_board.tracing)
		sim_vcd_net(net);
}

/* What a probe on the net shows now. */
enum sim_level sim_net_level(const struct sim_net *net)
{
	const struct sim_tap *tap = net->talker;

	if (net->stuck != SIM_FLOAT)
		return net->stuck;
	if (net->fighting)
		return SIM_GARBAGE;
	if (!tap)
		return net->level;
	if (tap->part->out.garbage >> tap->pin & 1)
		return SIM_GARBAGE;
	return (tap->part->out.levels >> tap->pin & 1) != tap->inverted;
}

/* One driver may take over at the instant that another lets go, but not before. */
void sim_net_check_fights(s64 at_ns)
{
	unsigned int i;

	for (i = 0; i < sim_board.num_nets; i++) {
		struct sim_net *net = &sim_board.net[i];

		if (net->fighting && net->fight_ns < at_ns) {
			sim_board_complain("board", "contention: two drivers on %s", net->name);
			net->fight_ns = S64_MAX;
		}
	}
}
