// SPDX-License-Identifier: GPL-2.0
/* Serial frames of odd lengths, which these chips will not take padded. */
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "ccd-afe.h"

int ccd_afe_spi_write(struct spi_device *spi, u32 frame, unsigned int bits, bool select)
{
	struct spi_transfer transfer = {
		.bits_per_word = bits,
		.len = bits > 16 ? sizeof(u32) : sizeof(u16),
		.cs_off = !select,
	};
	void *word;
	int ret;

	if (!spi_is_bpw_supported(spi, bits)) {
		dev_err_ratelimited(&spi->dev, "the SPI controller has no %u-bit words: use spi-gpio\n",
				    bits);
		return -EINVAL;
	}

	/* The controller may use DMA, which cannot reach a stack. */
	word = kmalloc(sizeof(u32), GFP_KERNEL);
	if (!word)
		return -ENOMEM;
	if (bits > 16)
		*(u32 *)word = frame;
	else
		*(u16 *)word = frame;

	transfer.tx_buf = word;
	ret = spi_sync_transfer(spi, &transfer, 1);
	kfree(word);
	return ret;
}
EXPORT_SYMBOL_GPL(ccd_afe_spi_write);
