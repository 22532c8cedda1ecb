// SPDX-License-Identifier: GPL-2.0
/*
 * What ioremap() gives for the PRU subsystem and the pad registers.
 *
 * Under UML a mapping is a cookie that only readl() and its kin understand, but
 * pru_rproc loads firmware with memcpy(). It uses instruction memory in no other
 * way, so that is mapped as a true pointer. Clients use readl() on the data
 * memories, so those are true pointers only while pru_rproc's loader runs.
 */
#include <linux/dma-direct.h>
#include <linux/io.h>
#include <linux/logic_iomem.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/pruss_driver.h>
#include <linux/remoteproc.h>
#include <linux/slab.h>

#include "soc.h"

#define IRAM_OFFSET(core)	(0x34000 + 0x4000 * (core))

/* lib/logic_iomem.c has an array of these, and spaces their cookies this far apart. */
struct area {
	const struct logic_iomem_ops *ops;
	void *priv;
};

#define AREA_SPACING	SZ_16M

/* One area and its cookie, from which the cookie of any other follows. */
static const struct area *known_area;
static unsigned long known_cookie;

static struct rproc_ops kernel_ops;

static void icss_copy(void *base, unsigned int offset, void *data, int size, bool write)
{
	unsigned long flags = soc_enter();

	icss_host_access(&soc.icss, (unsigned long)base + offset, data, size, write);
	soc_leave(flags);
}

static unsigned long icss_read(void *base, unsigned int offset, int size)
{
	unsigned long value = 0;

	icss_copy(base, offset, &value, size, false);
	return value;
}

static void icss_write(void *base, unsigned int offset, int size, unsigned long value)
{
	icss_copy(base, offset, &value, size, true);
}

static void icss_copy_from(void *base, void *to, unsigned int offset, int size)
{
	icss_copy(base, offset, to, size, false);
}

static void icss_copy_to(void *base, unsigned int offset, const void *from, int size)
{
	icss_copy(base, offset, (void *)from, size, true);
}

static const struct logic_iomem_ops icss_io = {
	.read = icss_read,
	.write = icss_write,
	.copy_from = icss_copy_from,
	.copy_to = icss_copy_to,
};

/* ioremap() adds what this returns to the area's cookie. */
static long icss_map(unsigned long offset, size_t size, const struct logic_iomem_ops **ops,
		     void **priv)
{
	const struct area *area = container_of(ops, struct area, ops);

	*ops = &icss_io;
	*priv = (void *)offset;
	if (!known_area)
		known_area = area;
	for (int core = 0; core < ICSS_CORES; core++)
		if (offset == IRAM_OFFSET(core))
			return (unsigned long)soc.icss.core[core].iram - known_cookie -
			       (area - known_area) * AREA_SPACING;
	return 0;
}

static unsigned long pads_read(void *base, unsigned int offset, int size)
{
	return READ_ONCE(soc.pads.regs[((unsigned long)base + offset) / 4]);
}

static void pads_write(void *base, unsigned int offset, int size, unsigned long value)
{
	unsigned long flags = soc_enter();

	soc_pads_set((unsigned long)base + offset, value);
	soc_leave(flags);
}

static long pads_map(unsigned long offset, size_t size, const struct logic_iomem_ops **ops,
		     void **priv)
{
	static const struct logic_iomem_ops pads_io = { .read = pads_read, .write = pads_write };

	*ops = &pads_io;
	*priv = (void *)offset;
	return 0;
}

/* Exchange the subsystem driver's pointers to the data memories with @pointers. */
static void swap_memories(struct rproc *rproc, void __iomem **pointers)
{
	struct pruss *pruss = dev_get_drvdata(rproc->dev.parent->parent);

	for (int i = 0; i < PRUSS_MEM_MAX; i++)
		swap(pruss->mem_regions[i].va, pointers[i]);
}

/* Nothing sleeps in between, and this kernel does not preempt: no client sees the change. */
static void lend_memories(struct rproc *rproc, void __iomem **pointers)
{
	soc_leave(soc_enter());
	pointers[PRUSS_MEM_DRAM0] = (void __force __iomem *)soc.icss.dram[0];
	pointers[PRUSS_MEM_DRAM1] = (void __force __iomem *)soc.icss.dram[1];
	pointers[PRUSS_MEM_SHRD_RAM2] = (void __force __iomem *)soc.icss.shared;
	swap_memories(rproc, pointers);
}

static int load(struct rproc *rproc, const struct firmware *firmware)
{
	void __iomem *pointers[PRUSS_MEM_MAX];
	int ret;

	lend_memories(rproc, pointers);
	ret = kernel_ops.load(rproc, firmware);
	swap_memories(rproc, pointers);
	return ret;
}

static struct resource_table *find_table(struct rproc *rproc, const struct firmware *firmware)
{
	void __iomem *pointers[PRUSS_MEM_MAX];
	struct resource_table *table;

	lend_memories(rproc, pointers);
	table = kernel_ops.find_loaded_rsc_table(rproc, firmware);
	swap_memories(rproc, pointers);
	return table;
}

static void wrap_loader(struct rproc *rproc)
{
	kernel_ops = *rproc->ops;
	rproc->ops->load = load;
	rproc->ops->find_loaded_rsc_table = find_table;
}

/*
 * UML's memory starts at 0, and could overlap the subsystem's registers. Have a
 * device see it where an AM335x has DDR. The driver core frees the map.
 */
static void move_memory(struct device *dev)
{
	struct bus_dma_region *map = kcalloc(2, sizeof(*map), GFP_KERNEL | __GFP_NOFAIL);

	map->dma_start = ICSS_DDR_BASE;
	map->size = SZ_2G;
	dev->dma_range_map = map;
}

static int on_bus_event(struct notifier_block *block, unsigned long event, void *data)
{
	struct device *dev = data;

	if (event == BUS_NOTIFY_BIND_DRIVER && !dev->dma_range_map)
		move_memory(dev);
	else if (event == BUS_NOTIFY_BOUND_DRIVER && device_is_compatible(dev, "ti,am3356-pru"))
		wrap_loader(dev_get_drvdata(dev));
	return NOTIFY_OK;
}

int soc_mmio_init(struct device *dev)
{
	static const struct logic_iomem_region_ops icss_region = { .map = icss_map };
	static const struct logic_iomem_region_ops pads_region = { .map = pads_map };
	static struct resource icss = DEFINE_RES_MEM_NAMED(ICSS_GLOBAL_BASE, ICSS_SIZE, "pruss");
	static struct resource pads = DEFINE_RES_MEM_NAMED(SOC_PADS_BASE, SOC_PADS_BYTES, "pads");
	static struct notifier_block notifier = { .notifier_call = on_bus_event };
	void __iomem *cookie;
	int ret;

	ret = logic_iomem_add_region(&icss, &icss_region) ?:
	      logic_iomem_add_region(&pads, &pads_region);
	if (ret)
		return dev_err_probe(dev, ret, "the registers' addresses are taken\n");

	cookie = ioremap(ICSS_GLOBAL_BASE, sizeof(u32));
	if (!cookie)
		return -ENOMEM;
	known_cookie = (unsigned long __force)cookie;
	iounmap(cookie);

	return bus_register_notifier(&platform_bus_type, &notifier);
}
