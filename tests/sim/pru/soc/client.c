// SPDX-License-Identifier: GPL-2.0
/*
 * The least client of the PRU subsystem, to test the model with. It puts the bus
 * address of a page in the first word of shared memory, and notes each interrupt.
 * The test starts the cores through remoteproc's own files.
 */
#include <linux/debugfs.h>
#include <linux/dma-mapping.h>
#include <linux/interrupt.h>
#include <linux/io.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/pinctrl/consumer.h>
#include <linux/platform_device.h>
#include <linux/pruss_driver.h>

#include "host.h"

static struct debugfs_blob_wrapper page = { .size = PAGE_SIZE };
static u64 interrupts, interrupt_ns;

static irqreturn_t count_interrupt(int irq, void *context)
{
	interrupts++;
	interrupt_ns = sim_now_ns();
	return IRQ_HANDLED;
}

/* The states are named "0", "1" and so on. */
static int select_pins(void *pinctrl, u64 number)
{
	struct pinctrl_state *state = pinctrl_lookup_state(pinctrl, (char[]){ '0' + number, 0 });

	return PTR_ERR_OR_ZERO(state) ?: pinctrl_select_state(pinctrl, state);
}
DEFINE_DEBUGFS_ATTRIBUTE(pins_fops, NULL, select_pins, "%llu\n");

static int tell_address(struct device *dev, dma_addr_t address)
{
	struct rproc *rproc = pru_rproc_get(dev->of_node, 0, NULL);
	struct pruss_mem_region shared;
	struct pruss *pruss;
	int ret;

	if (IS_ERR(rproc))
		return PTR_ERR(rproc);
	pruss = pruss_get(rproc);
	pru_rproc_put(rproc);
	if (IS_ERR(pruss))
		return PTR_ERR(pruss);
	ret = pruss_request_mem_region(pruss, PRUSS_MEM_SHRD_RAM2, &shared);
	if (!ret) {
		writel(address, shared.va);
		pruss_release_mem_region(pruss, &shared);
	}
	pruss_put(pruss);
	return ret;
}

static int client_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct pinctrl *pinctrl = devm_pinctrl_get(dev);
	int irq = platform_get_irq(pdev, 0), ret;
	dma_addr_t address;
	struct dentry *dir;

	if (IS_ERR(pinctrl) || irq < 0)
		return PTR_ERR_OR_ZERO(pinctrl) ?: irq;
	page.data = dmam_alloc_coherent(dev, page.size, &address, GFP_KERNEL);
	if (!page.data)
		return -ENOMEM;
	ret = tell_address(dev, address) ?:
	      devm_request_irq(dev, irq, count_interrupt, 0, KBUILD_MODNAME, NULL);
	if (ret)
		return ret;

	dir = debugfs_create_dir("ccd-sim-pru-client", NULL);
	debugfs_create_blob("page", 0400, dir, &page);
	debugfs_create_u64("interrupts", 0400, dir, &interrupts);
	debugfs_create_u64("interrupt_ns", 0400, dir, &interrupt_ns);
	debugfs_create_file_unsafe("pins", 0200, dir, pinctrl, &pins_fops);
	return 0;
}

static const struct of_device_id client_of_match[] = {
	{ .compatible = "ccd-sim,pru-client" },
	{ }
};

static struct platform_driver client_driver = {
	.driver = {
		.name = "ccd-sim-pru-client",
		.of_match_table = client_of_match,
		.suppress_bind_attrs = true,
	},
	.probe = client_probe,
};
builtin_platform_driver(client_driver);

MODULE_DESCRIPTION("A client of the PRU model, for its tests");
MODULE_LICENSE("GPL");
