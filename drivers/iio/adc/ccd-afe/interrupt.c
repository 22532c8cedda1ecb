// SPDX-License-Identifier: GPL-2.0
/*
 * An IIO trigger for an encoder or a button. The kernel's iio-trig-interrupt
 * cannot serve: it has no device tree binding.
 */
#include <linux/device.h>
#include <linux/iio/trigger.h>
#include <linux/interrupt.h>
#include <linux/property.h>

#include "core.h"

/* Offer the interrupt of the sensor's @node as a trigger, if it has one. */
int devm_ccd_afe_add_trigger(struct ccd_afe *afe, const struct fwnode_handle *node)
{
	struct iio_trigger *trigger;
	int irq, ret;

	if (!fwnode_property_present(node, "interrupts") &&
	    !fwnode_property_present(node, "interrupts-extended"))
		return 0;

	trigger = devm_iio_trigger_alloc(afe->dev, "%s-dev%d", afe->chip->name,
					 iio_device_id(afe->indio_dev));
	if (!trigger)
		return -ENOMEM;

	irq = fwnode_irq_get(node, 0);
	ret = irq < 0 ? irq : devm_request_irq(afe->dev, irq, iio_trigger_generic_data_rdy_poll,
					       IRQF_NO_THREAD, trigger->name, trigger);
	if (ret)
		return dev_err_probe(afe->dev, ret, "%pfw: interrupts: cannot get it\n", node);
	return devm_iio_trigger_register(afe->dev, trigger);
}
