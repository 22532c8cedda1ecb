// SPDX-License-Identifier: GPL-2.0
/* The virtual board: built from the device tree when the module loads. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/reboot.h>
#include <linux/slab.h>

#include "board.h"

struct sim_board sim_board = { .lock = __ARCH_SPIN_LOCK_UNLOCKED, .bias = SIM_FLOAT };

static struct dentry *debug_dir;

/* Nets that lead to no model, but belong in the VCD. */
static int add_loose_nets(void)
{
	const char *name;
	int i;

	for (i = 0; !of_property_read_string_index(sim_board.node, "nets", i, &name); i++)
		if (!sim_net_get(name))
			return sim_refuse("no room for the net %s", name);
	return 0;
}

static int power_up(void)
{
	const char *faults = "";
	char *commands;
	int ret;

	of_property_read_string(sim_board.node, "faults", &faults);
	commands = kstrdup(faults, GFP_KERNEL);
	if (!commands)
		return -ENOMEM;
	ret = sim_control(commands);
	kfree(commands);
	if (!ret)
		sim_vcd_start();
	return ret;
}

static void take_down(void)
{
	sim_parts_destroy();
	sim_scene_free();
	of_node_put(sim_board.node);
}

static int record_shutdown(struct notifier_block *notifier, unsigned long action, void *data)
{
	sim_vcd_flush();
	return NOTIFY_DONE;
}

/* After the drivers' notifiers, so that the record has what they do to the pins. */
static struct notifier_block shutdown = { .notifier_call = record_shutdown, .priority = INT_MIN };

static int __init sim_init(void)
{
	int ret;

	sim_board.node = of_find_compatible_node(NULL, NULL, "ccd-sim,board");
	if (!sim_board.node)
		return sim_refuse("the device tree has no ccd-sim,board node");

	ret = sim_scene_load() ?: sim_parts_create() ?: add_loose_nets();
	if (!ret && !sim_board.num_parts)
		ret = sim_refuse("the board has no models");
	ret = ret ?: power_up() ?: sim_gpio_register();
	if (ret) {
		take_down();
		return ret;
	}

	debug_dir = debugfs_create_dir("ccd-sim", NULL);
	sim_control_add_files(debug_dir);
	sim_probe_add_file(debug_dir);
	sim_registers_add_file(debug_dir);
	register_reboot_notifier(&shutdown);
	return 0;
}
module_init(sim_init);

static void __exit sim_exit(void)
{
	unregister_reboot_notifier(&shutdown);
	debugfs_remove(debug_dir);
	sim_gpio_unregister();
	sim_vcd_flush();
	take_down();
}
module_exit(sim_exit);

MODULE_DESCRIPTION("Virtual board with pin-level models of CCD front ends and sensors");
MODULE_LICENSE("GPL");
