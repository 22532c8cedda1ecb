// SPDX-License-Identifier: GPL-2.0
/* Hosts: the processor's ports, and the pads that they share. */
#include <linux/err.h>
#include <linux/export.h>
#include <linux/slab.h>

#include "board.h"

static void update_pad(struct sim_pad *pad)
{
	const struct sim_host *owner = pad->owner;

	if (owner && owner->outputs >> pad->owner_pin & 1)
		pad->drive = owner->latches >> pad->owner_pin & 1;
	else
		pad->drive = SIM_FLOAT;
	sim_net_update(pad->net);
}

static void hand_over(struct sim_pad *pad, struct sim_host *host, unsigned int pin)
{
	if (pad->owner)
		pad->owner->owned &= ~BIT_ULL(pad->owner_pin);
	pad->owner = host;
	pad->owner_pin = pin;
	if (host)
		host->owned |= BIT_ULL(pin);
	update_pad(pad);
}

void sim_host_set(struct sim_host *host, u64 outputs, u64 latches)
{
	u64 changed = (host->outputs ^ outputs) | ((host->latches ^ latches) & outputs);

	host->outputs = outputs;
	host->latches = latches;
	changed &= host->owned;
	if (!changed)
		return;
	while (changed)
		update_pad(host->pad[sim_take_bit(&changed)]);
	sim_settle();
}

void sim_host_take(struct sim_host *host, u64 mask, u64 claimed)
{
	mask &= host->connected & (host->owned ^ claimed);
	while (mask) {
		unsigned int pin = sim_take_bit(&mask);
		struct sim_pad *pad = host->pad[pin];

		if (claimed >> pin & 1)
			hand_over(pad, host, pin);
		else
			hand_over(pad, pad->gpio, pad->gpio_pin);
	}
	sim_settle();
}

u64 sim_host_get(struct sim_host *host, u64 mask)
{
	u64 levels = mask & ~host->connected & host->outputs & host->latches;

	mask &= host->connected;
	while (mask) {
		unsigned int pin = sim_take_bit(&mask);
		const struct sim_pad *pad = host->pad[pin];
		enum sim_level level = sim_net_level(pad->net);

		if (level == SIM_FLOAT)
			level = sim_board.bus_hold ? pad->net->charge : sim_board.bias;
		if (level > SIM_HIGH)
			level = sim_xorshift(&sim_board.random) >> 31;
		else if (pad->net->flipped)
			level = level == SIM_LOW ? SIM_HIGH : SIM_LOW;
		levels |= (u64)level << pin;
	}
	return levels;
}

/* Make @host the GPIO controller of its pads: the one that has them by default. */
void sim_host_adopt(struct sim_host *host)
{
	u64 mask = host->connected;

	while (mask) {
		unsigned int pin = sim_take_bit(&mask);
		struct sim_pad *pad = host->pad[pin];

		pad->gpio = host;
		pad->gpio_pin = pin;
		if (!pad->owner)
			hand_over(pad, host, pin);
	}
}

/* Take the lock for something that happens now by the kernel's clock. */
unsigned long sim_enter(void)
{
	unsigned long flags;
	unsigned int i;

	for (i = 0; i < SIM_MAX_CLOCKED; i++) {
		struct sim_host *host = READ_ONCE(sim_board.clocked[i]);

		if (host)
			host->catch_up(host->context, sim_now_ns());
	}
	flags = sim_lock();
	sim_access_advance(sim_now_ns());
	return flags;
}

static bool replace_clocked(struct sim_host *old, struct sim_host *new)
{
	unsigned int i;

	for (i = 0; i < SIM_MAX_CLOCKED; i++)
		if (cmpxchg(&sim_board.clocked[i], old, new) == old)
			return true;
	return false;
}

struct sim_host *sim_host_create(const char *name, const char *const *nets, unsigned int count,
				 void (*catch_up)(void *context, s64 now_ns), void *context)
{
	struct sim_host *host;
	unsigned int pin;

	if (count > SIM_MAX_PINS)
		return ERR_PTR(sim_refuse("%s has more than %d pins", name, SIM_MAX_PINS));

	host = kzalloc(sizeof(*host), GFP_KERNEL);
	if (!host)
		return ERR_PTR(-ENOMEM);

	for (pin = 0; pin < count; pin++) {
		struct sim_net *net = nets[pin] ? sim_net_find(nets[pin]) : NULL;

		if (net) {
			host->pad[pin] = &net->pad;
			host->connected |= BIT_ULL(pin);
		}
	}

	host->catch_up = catch_up;
	host->context = context;
	if (catch_up && !replace_clocked(NULL, host)) {
		kfree(host);
		return ERR_PTR(sim_refuse("%s is one host with a clock too many", name));
	}
	return host;
}
EXPORT_SYMBOL_GPL(sim_host_create);

void sim_host_destroy(struct sim_host *host)
{
	u64 mask = host->connected;
	unsigned long flags;

	replace_clocked(host, NULL);
	flags = sim_enter();
	while (mask) {
		struct sim_pad *pad = host->pad[sim_take_bit(&mask)];

		if (pad->gpio == host)
			pad->gpio = NULL;
	}
	sim_host_take(host, U64_MAX, 0);
	sim_unlock(flags);
	kfree(host);
}
EXPORT_SYMBOL_GPL(sim_host_destroy);

static unsigned long enter_at(s64 at_ns)
{
	unsigned long flags = sim_lock();

	sim_advance(at_ns);
	return flags;
}

void sim_host_claim(struct sim_host *host, u64 mask, u64 claimed, s64 at_ns)
{
	unsigned long flags = enter_at(at_ns);

	sim_host_take(host, mask, claimed);
	sim_unlock(flags);
}
EXPORT_SYMBOL_GPL(sim_host_claim);

void sim_host_direct(struct sim_host *host, u64 mask, u64 outputs, s64 at_ns)
{
	unsigned long flags = enter_at(at_ns);

	sim_host_set(host, sim_merge(host->outputs, mask, outputs), host->latches);
	sim_unlock(flags);
}
EXPORT_SYMBOL_GPL(sim_host_direct);

void sim_host_write(struct sim_host *host, u64 mask, u64 levels, s64 at_ns)
{
	unsigned long flags = enter_at(at_ns);

	sim_host_set(host, host->outputs, sim_merge(host->latches, mask, levels));
	sim_unlock(flags);
}
EXPORT_SYMBOL_GPL(sim_host_write);

u64 sim_host_read(struct sim_host *host, u64 mask, s64 at_ns)
{
	unsigned long flags = enter_at(at_ns);
	u64 levels = sim_host_get(host, mask);

	sim_unlock(flags);
	return levels;
}
EXPORT_SYMBOL_GPL(sim_host_read);

static s64 next_change_ns(const struct sim_net *net)
{
	s64 next_ns = S64_MAX;
	unsigned int i;

	for (i = 0; i < net->num_taps; i++)
		if (net->tap[i].part->num_pending)
			next_ns = min(next_ns, net->tap[i].part->pending[0].at_ns);
	return next_ns;
}

s64 sim_host_quiet_until(struct sim_host *host, u64 mask, s64 at_ns)
{
	unsigned long flags = enter_at(at_ns);
	s64 until_ns = S64_MAX;

	mask &= host->connected;
	while (mask) {
		const struct sim_net *net = host->pad[sim_take_bit(&mask)]->net;
		bool steady = sim_net_level(net) <= SIM_HIGH;

		until_ns = min(until_ns, steady ? next_change_ns(net) : at_ns);
	}
	sim_unlock(flags);
	return until_ns;
}
EXPORT_SYMBOL_GPL(sim_host_quiet_until);
