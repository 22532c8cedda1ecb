// SPDX-License-Identifier: GPL-2.0
/* Serial frames of odd lengths, which these chips will not take padded. */
#include <linux/delay.h>
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/spi/spi.h>

#include "ccd-afe.h"

/* Longer than any chip's SCLK period, and than its setup, hold and high times of LOAD. */
#define PACE_NS		100
#define MAX_FRAME_BITS	32

/* The controller may use DMA, which cannot reach a stack. */
struct frame {
	struct spi_transfer transfers[1 + MAX_FRAME_BITS];
	union {
		u8 bits[MAX_FRAME_BITS];
		u16 short_word;
		u32 long_word;
	} __aligned(ARCH_DMA_MINALIGN);
};

/*
 * spi-gpio ignores the clock rate, and waits only between transfers. So each bit is
 * a transfer, and an empty one comes first.
 */
static int shift_bits(struct spi_device *spi, struct frame *frame, u32 *value, unsigned int bits,
		      unsigned int out_bits, bool select)
{
	struct spi_transfer *transfer = frame->transfers;
	unsigned int i;
	int ret;

	for (i = 0; i <= bits; i++) {
		transfer[i].bits_per_word = 1;
		transfer[i].cs_off = !select;
		transfer[i].delay = (struct spi_delay){ PACE_NS, SPI_DELAY_UNIT_NSECS };
	}
	for (i = 0; i < bits; i++) {
		frame->bits[i] = *value >> (bits - 1 - i) & 1;
		transfer[i + 1].len = 1;
		if (i < out_bits)
			transfer[i + 1].tx_buf = &frame->bits[i];
		else
			transfer[i + 1].rx_buf = &frame->bits[i];
	}

	ret = spi_sync_transfer(spi, transfer, 1 + bits);
	for (i = 0, *value = 0; i < bits; i++)
		*value = *value << 1 | (frame->bits[i] & 1);
	return ret;
}

static int send_word(struct spi_device *spi, struct frame *frame, u32 value, unsigned int bits,
		     bool select)
{
	if (bits > 16)
		frame->long_word = value;
	else
		frame->short_word = value;

	frame->transfers[0] = (struct spi_transfer){
		.tx_buf = frame->bits,
		.len = bits > 16 ? sizeof(u32) : sizeof(u16),
		.bits_per_word = bits,
		.cs_off = !select,
	};
	return spi_sync_transfer(spi, frame->transfers, 1);
}

static int exchange(struct spi_device *spi, u32 *value, unsigned int bits, unsigned int out_bits,
		    bool select)
{
	bool single = spi_is_bpw_supported(spi, 1);
	unsigned int needed = out_bits < bits ? 1 : bits;
	struct frame *frame;
	int ret;

	if (!single && !spi_is_bpw_supported(spi, needed)) {
		dev_err_ratelimited(&spi->dev, "the SPI controller has no %u-bit words: use spi-gpio\n",
				    needed);
		return -EINVAL;
	}

	frame = kzalloc(sizeof(*frame), GFP_KERNEL);
	if (!frame)
		return -ENOMEM;
	ret = single ? shift_bits(spi, frame, value, bits, out_bits, select) :
		       send_word(spi, frame, *value, bits, select);
	kfree(frame);
	ndelay(PACE_NS);
	return ret;
}

int ccd_afe_spi_write(struct spi_device *spi, u32 frame, unsigned int bits, bool select)
{
	return exchange(spi, &frame, bits, bits, select);
}
EXPORT_SYMBOL_GPL(ccd_afe_spi_write);

int ccd_afe_spi_read(struct spi_device *spi, u32 *frame, unsigned int bits, unsigned int out_bits)
{
	return exchange(spi, frame, bits, out_bits, true);
}
EXPORT_SYMBOL_GPL(ccd_afe_spi_read);
