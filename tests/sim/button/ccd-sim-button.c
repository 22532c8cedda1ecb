// SPDX-License-Identifier: GPL-2.0
/* An interrupt controller with one line, which a write to its "press" attribute raises. */
#include <linux/irq.h>
#include <linux/irqdesc.h>
#include <linux/irqdomain.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

static int button_map(struct irq_domain *domain, unsigned int irq, irq_hw_number_t line)
{
	irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_simple_irq);
	return 0;
}

static const struct irq_domain_ops button_ops = {
	.map = button_map,
	.xlate = irq_domain_xlate_onecell,
};

static ssize_t press_store(struct device *dev, struct device_attribute *attr, const char *text,
			   size_t size)
{
	return generic_handle_domain_irq_safe(dev_get_drvdata(dev), 0) ?: size;
}
static DEVICE_ATTR_WO(press);

static struct attribute *button_attrs[] = { &dev_attr_press.attr, NULL };
ATTRIBUTE_GROUPS(button);

static void button_remove_domain(void *domain)
{
	irq_dispose_mapping(irq_find_mapping(domain, 0));
	irq_domain_remove(domain);
}

static int button_probe(struct platform_device *pdev)
{
	struct irq_domain *domain;

	domain = irq_domain_create_linear(dev_fwnode(&pdev->dev), 1, &button_ops, NULL);
	if (!domain)
		return -ENOMEM;
	platform_set_drvdata(pdev, domain);
	return devm_add_action_or_reset(&pdev->dev, button_remove_domain, domain);
}

static const struct of_device_id button_of_match[] = {
	{ .compatible = "ccd-sim,button" },
	{ }
};
MODULE_DEVICE_TABLE(of, button_of_match);

static struct platform_driver button_driver = {
	.probe = button_probe,
	.driver = {
		.name = "ccd-sim-button",
		.of_match_table = button_of_match,
		.dev_groups = button_groups,
	},
};
module_platform_driver(button_driver);

MODULE_DESCRIPTION("A button on the virtual board");
MODULE_LICENSE("GPL");
