// SPDX-License-Identifier: GPL-2.0
/* Blocks that the chip models are built from. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "afe-blocks.h"

void afe_fill_garbage(struct sim_model *m, u32 *codes, unsigned int count, unsigned int bits)
{
	while (count--)
		codes[count] = afe_garbage(m, bits);
}

void afe_sample(struct sim_model *m, s64 *nv, unsigned long colors, unsigned int aperture_ns)
{
	enum sim_color color;

	for (color = SIM_RED; color < SIM_COLORS; color++)
		if (colors & BIT(color))
			nv[color] = sim_input_nv(m, color, m->now_ns + aperture_ns);
}

static void afe_port_check(struct sim_model *m, struct afe_port *port,
			   const struct afe_limit *limit, s64 took_ns)
{
	if (limit->what && !sim_min(m, limit->what, took_ns, limit->ns))
		port->broken = true;
}

static void afe_port_shift(struct sim_model *m, struct afe_port *port,
			   const struct afe_port_spec *spec)
{
	if (port->count)
		afe_port_check(m, port, &spec->period, sim_period(m, spec->clock));
	else
		afe_port_check(m, port, &spec->load_setup, sim_since_fall(m, spec->load));

	if (!port->turned) {
		afe_port_check(m, port, &spec->data_setup, sim_since_change(m, spec->data));
		if (!sim_need_driven(m, BIT_ULL(spec->data)))
			port->broken = true;
	}
	port->bits = port->bits << 1 | sim_high(m, spec->data);
	port->count++;
}

enum afe_port_event afe_port_edges(struct sim_model *m, struct afe_port *port,
				   const struct afe_port_spec *spec, u64 rose, u64 fell)
{
	bool closed = rose & BIT_ULL(spec->load);
	bool clocked = rose & BIT_ULL(spec->clock);

	if (sim_high(m, spec->load) && !closed)
		return AFE_PORT_IDLE;

	if (fell & BIT_ULL(spec->load)) {
		*port = (struct afe_port){};
		afe_port_check(m, port, &spec->load_high, sim_since_rise(m, spec->load));
	}
	if (clocked)
		afe_port_shift(m, port, spec);
	else if ((rose | fell) & BIT_ULL(spec->data) && port->count && !port->turned)
		afe_port_check(m, port, &spec->data_hold, sim_since_rise(m, spec->clock));

	if (!closed)
		return clocked ? AFE_PORT_BIT : AFE_PORT_IDLE;
	if (!port->count)
		return AFE_PORT_IDLE;
	afe_port_check(m, port, &spec->load_hold, sim_since_rise(m, spec->clock));
	return port->broken ? AFE_PORT_IDLE : AFE_PORT_FRAME;
}

int afe_get_register(const char *name, const u16 *regs, unsigned int count, s64 *value)
{
	size_t prefix = str_has_prefix(name, "reg");
	unsigned int index;

	if (!prefix || kstrtouint(name + prefix, 10, &index) || index >= count)
		return -ENOENT;
	*value = regs[index];
	return 0;
}
