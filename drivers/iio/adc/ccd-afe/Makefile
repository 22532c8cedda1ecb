# SPDX-License-Identifier: GPL-2.0
obj-$(CONFIG_CCD_AFE) += ccd-afe.o
ccd-afe-y := attributes.o backend.o capture.o channels.o controls.o plan.o power.o probe.o \
	     registers.o settings.o table.o units.o
ccd-afe-y += compiler.o cycle.o line.o pixel.o sensor.o timeline.o
ccd-afe-y += interrupt.o ring.o stream.o unpack.o
ccd-afe-$(CONFIG_SPI_MASTER) += spi.o

obj-$(CONFIG_CCD_AFE_GPIO) += gpio/
obj-$(CONFIG_CCD_AFE_PRU) += pru/
