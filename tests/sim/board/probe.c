// SPDX-License-Identifier: GPL-2.0
/*
 * A pattern generator and logic probe, with which tests try the models
 * themselves. Write words to the debugfs file "probe":
 *
 *	NET=0 NET=1 NET=z	take the net from the processor, and drive it or not
 *	+N			make those edges, all at once, and wait N ns
 *	?NET,NET...		look at nets
 *	release			give all nets back
 *
 * Reading the file gives a line of 0, 1, z and x for each look of the last write.
 */
#include <linux/debugfs.h>
#include <linux/mutex.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "board.h"

/* Protects all below. */
static DEFINE_MUTEX(probe_mutex);
static struct sim_host probe;
static unsigned int num_pins;
static u64 outputs, latches;
static char seen[SZ_64K];
static size_t seen_size;

static int drive(const char *name, const char *level)
{
	struct sim_net *net = sim_net_find(name);
	unsigned int pin;

	if (!net || !level || strlen(level) != 1 || !strchr("01z", *level))
		return sim_refuse("probe: '%s' is not a pin with =0, =1 or =z", name);

	for (pin = 0; pin < num_pins && probe.pad[pin] != &net->pad; pin++)
		;
	if (pin == SIM_MAX_PINS)
		return sim_refuse("probe: more than %d pins", SIM_MAX_PINS);
	if (pin == num_pins)
		probe.pad[num_pins++] = &net->pad;

	probe.connected |= BIT_ULL(pin);
	outputs = sim_merge(outputs, BIT_ULL(pin), *level == 'z' ? 0 : U64_MAX);
	latches = sim_merge(latches, BIT_ULL(pin), *level == '1' ? U64_MAX : 0);
	return 0;
}

static void make_edges(void)
{
	sim_host_set(&probe, outputs, latches);
	sim_host_take(&probe, U64_MAX, U64_MAX);
	sim_advance(sim_board.now_ns);
}

static void release(void)
{
	sim_host_take(&probe, U64_MAX, 0);
	probe.connected = 0;
	num_pins = 0;
}

static int look(char *names)
{
	while (names) {
		const char *name = strsep(&names, ",");
		const struct sim_net *net = sim_net_find(name);

		if (!net)
			return sim_refuse("probe: the board has no pin '%s'", name);
		if (seen_size + 2 > sizeof(seen))
			return sim_refuse("probe: too many looks in one write");
		seen[seen_size++] = "01zx"[sim_net_level(net)];
	}
	seen[seen_size++] = '\n';
	return 0;
}

static int play(char *word)
{
	const char *name;
	u32 wait_ns;

	if (*word == '?') {
		make_edges();
		return look(word + 1);
	}
	if (*word == '+') {
		if (kstrtou32(word, 10, &wait_ns))
			return sim_refuse("probe: '%s' is not a time in ns", word);
		make_edges();
		sim_advance(sim_board.now_ns + wait_ns);
		return 0;
	}
	if (!strcmp(word, "release")) {
		release();
		return 0;
	}
	name = strsep(&word, "=");
	return drive(name, word);
}

static ssize_t probe_write(struct file *file, const char __user *from, size_t size,
			   loff_t *position)
{
	char *text = size < SZ_4M ? memdup_user_nul(from, size) : ERR_PTR(-E2BIG);
	char *rest = text, *word;
	unsigned long flags;
	int ret = 0;

	if (IS_ERR(text))
		return PTR_ERR(text);

	mutex_lock(&probe_mutex);
	flags = sim_enter();
	seen_size = 0;
	while (!ret && (word = strsep(&rest, " \t\r\n")))
		if (*word)
			ret = play(word);
	make_edges();
	sim_clock_spend(sim_board.now_ns);
	sim_unlock(flags);
	mutex_unlock(&probe_mutex);

	kfree(text);
	return ret ?: size;
}

static ssize_t probe_read(struct file *file, char __user *to, size_t size, loff_t *position)
{
	ssize_t ret;

	mutex_lock(&probe_mutex);
	ret = simple_read_from_buffer(to, size, position, seen, seen_size);
	mutex_unlock(&probe_mutex);
	return ret;
}

static const struct file_operations probe_fops = {
	.owner = THIS_MODULE,
	.read = probe_read,
	.write = probe_write,
};

void sim_probe_add_file(struct dentry *dir)
{
	debugfs_create_file("probe", 0600, dir, NULL, &probe_fops);
}
