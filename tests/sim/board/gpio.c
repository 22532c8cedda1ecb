// SPDX-License-Identifier: GPL-2.0
/*
 * The GPIO controllers. Line i is on the net that gpio-line-names gives for it.
 * An access acts at once, and then keeps the processor busy for its cost.
 */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/seq_file.h>

#include "gpio.h"

#define DEFAULT_ACCESS_NS 25

/* The board's lock protects these. */
static LIST_HEAD(controllers);
static s64 access_ns = -1;
static s64 stall_ns, stall_after, stall_every;

static void finish(unsigned long flags, u32 cost_ns)
{
	s64 until_ns = sim_board.now_ns + (access_ns < 0 ? cost_ns : access_ns);

	if (unlikely(stall_ns) && --stall_after < 0) {
		until_ns += stall_ns;
		stall_after = stall_every - 1;
		if (!stall_every)
			stall_ns = 0;
	}
	sim_clock_spend(until_ns);
	sim_unlock(flags);
}

static u64 read_pins(struct gpio_chip *chip, u64 mask)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	unsigned long flags = sim_enter();
	u64 levels = sim_host_get(gpio->host, mask);

	gpio->reads++;
	finish(flags, gpio->read_ns);
	return levels;
}

static void write_pins(struct gpio_chip *chip, u64 turned, u64 outputs, u64 mask, u64 levels)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	struct sim_host *host = gpio->host;
	unsigned long flags = sim_enter();

	sim_host_set(host, sim_merge(host->outputs, turned, outputs),
		     sim_merge(host->latches, mask, levels));
	gpio->writes++;
	finish(flags, gpio->write_ns);
}

static u64 to_mask(const struct gpio_chip *chip, const unsigned long *bitmap)
{
	u64 mask;

	bitmap_to_arr64(&mask, bitmap, chip->ngpio);
	return mask;
}

static int sim_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	return !!read_pins(chip, BIT_ULL(line));
}

static int sim_gpio_get_multiple(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	u64 levels = read_pins(chip, to_mask(chip, mask));

	bitmap_from_arr64(bits, &levels, chip->ngpio);
	return 0;
}

static void sim_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	write_pins(chip, 0, 0, BIT_ULL(line), value ? U64_MAX : 0);
}

static void sim_gpio_set_multiple(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	write_pins(chip, 0, 0, to_mask(chip, mask), to_mask(chip, bits));
}

static int sim_gpio_direction_input(struct gpio_chip *chip, unsigned int line)
{
	write_pins(chip, BIT_ULL(line), 0, 0, 0);
	return 0;
}

static int sim_gpio_direction_output(struct gpio_chip *chip, unsigned int line, int value)
{
	write_pins(chip, BIT_ULL(line), U64_MAX, BIT_ULL(line), value ? U64_MAX : 0);
	return 0;
}

static int sim_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	return gpio->host->outputs >> line & 1 ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

int sim_gpio_set_option(const char *name, s64 value)
{
	static const char *const names[] = { "access-ns", "stall", "stall-after", "stall-every" };
	s64 *const options[] = { &access_ns, &stall_ns, &stall_after, &stall_every };
	int index = match_string(names, ARRAY_SIZE(names), name);

	if (index < 0)
		return -ENOENT;
	if (value < 0 || value > NSEC_PER_SEC)
		return -ERANGE;
	*options[index] = value;
	return 0;
}

void sim_gpio_show_counts(struct seq_file *file)
{
	struct sim_gpio *gpio;

	list_for_each_entry(gpio, &controllers, list) {
		seq_printf(file, "%s.reads %llu\n", gpio->name, gpio->reads);
		seq_printf(file, "%s.writes %llu\n", gpio->name, gpio->writes);
	}
}

static void unwire(void *data)
{
	struct sim_gpio *gpio = data;
	unsigned long flags = sim_lock();

	list_del(&gpio->list);
	sim_unlock(flags);
	sim_host_destroy(gpio->host);
}

static int wire(struct device *dev, struct sim_gpio *gpio)
{
	const char *nets[SIM_MAX_PINS];
	unsigned long flags;
	int count;

	count = of_property_read_string_array(dev->of_node, "gpio-line-names", nets, SIM_MAX_PINS);
	if (count < 0)
		return dev_err_probe(dev, count, "gpio-line-names is missing\n");

	gpio->chip.ngpio = count;
	gpio->host = sim_host_create(gpio->name, nets, count, NULL, NULL);
	if (IS_ERR(gpio->host))
		return PTR_ERR(gpio->host);

	flags = sim_enter();
	sim_host_adopt(gpio->host);
	list_add_tail(&gpio->list, &controllers);
	sim_unlock(flags);
	return devm_add_action_or_reset(dev, unwire, gpio);
}

static int sim_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_gpio *gpio;
	int ret;

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;

	gpio->name = dev->of_node->name;
	gpio->read_ns = DEFAULT_ACCESS_NS;
	gpio->write_ns = DEFAULT_ACCESS_NS;
	gpio->chip = (struct gpio_chip) {
		.label = gpio->name,
		.parent = dev,
		.owner = THIS_MODULE,
		.base = -1,
		.get = sim_gpio_get,
		.get_multiple = sim_gpio_get_multiple,
		.set = sim_gpio_set,
		.set_multiple = sim_gpio_set_multiple,
		.direction_input = sim_gpio_direction_input,
		.direction_output = sim_gpio_direction_output,
		.get_direction = sim_gpio_get_direction,
	};

	ret = wire(dev, gpio);
	if (ret)
		return ret;
	return devm_gpiochip_add_data(dev, &gpio->chip, gpio);
}

static const struct of_device_id sim_gpio_of_match[] = {
	{ .compatible = "ccd-sim,gpio" },
	{ }
};

static struct platform_driver sim_gpio_driver = {
	.driver = {
		.name = "ccd-sim-gpio",
		.of_match_table = sim_gpio_of_match,
	},
	.probe = sim_gpio_probe,
};

int sim_gpio_register(void)
{
	return platform_driver_register(&sim_gpio_driver);
}

void sim_gpio_unregister(void)
{
	platform_driver_unregister(&sim_gpio_driver);
}
