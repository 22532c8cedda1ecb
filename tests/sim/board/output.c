// SPDX-License-Identifier: GPL-2.0
/*
 * The outputs of models. Each part has a short list of what its pins will do,
 * which is worked off whenever a host moves the board's time on.
 */
#include <linux/string.h>

#include "board.h"

static void take_effect(struct sim_part *part, const struct sim_outputs *next)
{
	u64 changed = part->out.driven ^ next->driven;

	/* Readers look levels up in the part, so only the VCD needs to hear of those. */
	if (sim_board.tracing)
		changed |= (part->out.levels ^ next->levels) | (part->out.garbage ^ next->garbage);
	part->out = *next;
	while (changed)
		sim_net_update(part->net[sim_take_bit(&changed)]);
}

static void take_first(struct sim_part *part)
{
	unsigned int i;

	take_effect(part, &part->pending[0]);
	part->num_pending--;
	for (i = 0; i < part->num_pending; i++)
		part->pending[i] = part->pending[i + 1];
}

static void move_to(s64 at_ns)
{
	if (at_ns <= sim_board.now_ns)
		return;
	if (unlikely(sim_board.fights))
		sim_net_check_fights(at_ns);
	sim_board.now_ns = at_ns;
}

/* Move the board's time on to @at_ns, if it is not there already. */
void sim_advance(s64 at_ns)
{
	at_ns = max(at_ns, sim_board.now_ns);
	for (;;) {
		struct sim_part *first = NULL;
		s64 first_ns = at_ns + 1;
		unsigned int i;

		for (i = 0; i < sim_board.num_parts; i++) {
			struct sim_part *part = sim_board.part[i];

			if (part->num_pending && part->pending[0].at_ns < first_ns) {
				first = part;
				first_ns = part->pending[0].at_ns;
			}
		}
		if (!first)
			break;
		move_to(first_ns);
		take_first(first);
	}
	move_to(at_ns);
}

/* Make sure that an entry starts @delay_ns from now, and return it. */
static struct sim_outputs *split(struct sim_part *part, u32 delay_ns)
{
	s64 at_ns = part->model.now_ns + delay_ns;
	unsigned int i;

	if (part->num_pending == SIM_MAX_PENDING) {
		sim_complain(&part->model, "its outputs cannot follow edges this fast");
		take_first(part);
	}

	for (i = part->num_pending; i && part->pending[i - 1].at_ns > at_ns; i--)
		;
	if (i && part->pending[i - 1].at_ns == at_ns)
		return &part->pending[i - 1];

	if (i < part->num_pending)
		memmove(&part->pending[i + 1], &part->pending[i],
			(part->num_pending - i) * sizeof(part->pending[0]));
	part->pending[i] = i ? part->pending[i - 1] : part->out;
	part->pending[i].at_ns = at_ns;
	part->num_pending++;
	return &part->pending[i];
}

static bool is_pending(const struct sim_part *part, const struct sim_outputs *out)
{
	return out < part->pending + part->num_pending;
}

void sim_drive(struct sim_model *m, u64 mask, u64 levels, u32 hold_ns, u32 valid_ns)
{
	struct sim_part *part = sim_part_of(m);
	struct sim_outputs *out;

	if (hold_ns < valid_ns) {
		for (out = split(part, hold_ns); is_pending(part, out); out++) {
			out->driven |= mask;
			out->garbage |= mask;
		}
	}
	for (out = split(part, valid_ns); is_pending(part, out); out++) {
		out->driven |= mask;
		out->garbage &= ~mask;
		out->levels = sim_merge(out->levels, mask, levels);
	}
}

void sim_release(struct sim_model *m, u64 mask, u32 off_ns)
{
	struct sim_part *part = sim_part_of(m);
	struct sim_outputs *out;

	for (out = split(part, 0); is_pending(part, out); out++)
		out->garbage |= mask;
	for (out = split(part, off_ns); is_pending(part, out); out++)
		out->driven &= ~mask;
}

void sim_drive_logic(struct sim_model *m, u64 mask, u64 enabled, u64 levels)
{
	struct sim_part *part = sim_part_of(m);

	part->logic_driven = sim_merge(part->logic_driven, mask, enabled);
	part->logic_levels = sim_merge(part->logic_levels, mask, levels);
	while (mask)
		sim_net_update(part->net[sim_take_bit(&mask)]);
}

void sim_outputs_off(struct sim_part *part)
{
	static const struct sim_outputs off;

	part->num_pending = 0;
	take_effect(part, &off);
	sim_drive_logic(&part->model, part->logic_driven, 0, 0);
}
