/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Blocks that the chip models are built from: converter, pipeline, clock checks
 * and serial port.
 *
 * What they infer for every chip:
 * - Codes round to the nearest, and code 0 is no signal with no offset.
 * - A minimum pulse width binds both the high and the low time.
 * - Stopped clocks spoil nothing.
 * - A serial frame that breaks a timing limit is lost.
 */
#ifndef CCD_SIM_AFE_BLOCKS_H
#define CCD_SIM_AFE_BLOCKS_H

#include <linux/minmax.h>

#include "model.h"

#define AFE_PINS(first, count)	(GENMASK_ULL((count) - 1, 0) << (first))
#define AFE_NAMES_8(bus) \
	#bus "0", #bus "1", #bus "2", #bus "3", #bus "4", #bus "5", #bus "6", #bus "7"
#define AFE_NAMES_10(bus)	AFE_NAMES_8(bus), #bus "8", #bus "9"

/* The converter */

/* @nv in codes of a converter with @bits over @span_nv, not clipped. */
static inline s32 afe_quantize(s64 nv, s64 span_nv, unsigned int bits)
{
	return div64_s64(nv * (1 << bits) + (nv < 0 ? -span_nv : span_nv) / 2, span_nv);
}

static inline u32 afe_clip(s32 code, unsigned int bits)
{
	return clamp(code, 0, (1 << bits) - 1);
}

static inline u32 afe_garbage(struct sim_model *m, unsigned int bits)
{
	return sim_random(m) & GENMASK(bits - 1, 0);
}

void afe_fill_garbage(struct sim_model *m, u32 *codes, unsigned int count, unsigned int bits);
/* Hold the inputs of @colors, a mask, as they are @aperture_ns from now. */
void afe_sample(struct sim_model *m, s64 *nv, unsigned long colors, unsigned int aperture_ns);

/* The pipeline: longer than any chip's latency with the largest fault added. */

#define AFE_PIPE_STAGES	32

struct afe_pipe {
	u32 stage[AFE_PIPE_STAGES];
	unsigned int newest;
};

static inline void afe_pipe_push(struct afe_pipe *pipe, u32 value)
{
	pipe->stage[++pipe->newest % AFE_PIPE_STAGES] = value;
}

/* What went in @age pushes before the last one. */
static inline u32 afe_pipe_get(const struct afe_pipe *pipe, int age)
{
	return pipe->stage[(pipe->newest - max(age, 0)) % AFE_PIPE_STAGES];
}

/* Clocks. A pulse is high, or low if @inverted; it leads in and trails out. */

static inline s64 afe_lead_ns(const struct sim_model *m, unsigned int pin, bool inverted)
{
	return inverted ? m->pin[pin].fell_ns : m->pin[pin].rose_ns;
}

static inline s64 afe_trail_ns(const struct sim_model *m, unsigned int pin, bool inverted)
{
	return afe_lead_ns(m, pin, !inverted);
}

/* The time between the last two leading edges. */
static inline s64 afe_lead_period(const struct sim_model *m, unsigned int pin, bool inverted)
{
	return inverted ? m->pin[pin].fell_ns - m->pin[pin].prev_fell_ns : sim_period(m, pin);
}

static inline s64 afe_trail_period(const struct sim_model *m, unsigned int pin, bool inverted)
{
	return afe_lead_period(m, pin, !inverted);
}

/* At either edge of @pin: check the high or low time that it ends. */
static inline bool afe_min_width(struct sim_model *m, unsigned int pin, const char *what,
				 s64 min_ns)
{
	return sim_min(m, what, m->now_ns - afe_trail_ns(m, pin, !sim_high(m, pin)), min_ns);
}

/* At the trailing edge of @pin: check that it shared no time with a pulse of @other. */
static inline void afe_no_overlap(struct sim_model *m, unsigned int pin, bool inverted,
				  unsigned int other, bool other_inverted)
{
	bool active = sim_high(m, other) != other_inverted &&
		      afe_lead_ns(m, other, other_inverted) < m->now_ns;

	if (active || afe_trail_ns(m, other, other_inverted) > afe_lead_ns(m, pin, inverted))
		sim_complain(m, "%s and %s are active together", m->type->pins[pin],
			     m->type->pins[other]);
}

/* The serial port: it shifts on the clock's rise while LOAD is low. */

/* A minimum time. One with no name is not checked. */
struct afe_limit {
	const char *what;
	s32 ns;
};

struct afe_port_spec {
	u8 load, clock, data;
	struct afe_limit data_setup, data_hold, load_setup, load_hold, load_high, period;
};

/**
 * struct afe_port - a frame on its way in
 * @bits: what was shifted in, the last bit lowest
 * @count: rising clock edges in the frame
 * @broken: the frame broke a limit
 * @turned: the model sets it when the data pin stops being an input
 */
struct afe_port {
	u32 bits;
	unsigned int count;
	bool broken;
	bool turned;
};

enum afe_port_event { AFE_PORT_IDLE, AFE_PORT_BIT, AFE_PORT_FRAME };

/* AFE_PORT_FRAME: LOAD rose after at least one clock, and every limit was kept. */
enum afe_port_event afe_port_edges(struct sim_model *m, struct afe_port *port,
				   const struct afe_port_spec *spec, u64 rose, u64 fell);

/* For sim_model_type.get: "regN" is @regs[N]. */
int afe_get_register(const char *name, const u16 *regs, unsigned int count, s64 *value);

#endif
