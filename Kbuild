# SPDX-License-Identifier: GPL-2.0
# Out of tree there is no Kconfig: build every driver that the kernel can carry.
have = $(if $(wildcard $(src)/drivers/iio/adc/$(1)),m)
export CONFIG_CCD_AFE := m
export CONFIG_CCD_AFE_GPIO := $(call have,ccd-afe/gpio/Makefile)
export CONFIG_CCD_AFE_PRU := $(call have,ccd-afe/pru/Makefile)
export CONFIG_AD9807 := $(call have,ad9807.c)
export CONFIG_XRD9814B := $(call have,xrd9814b.c)
export CONFIG_XRD9815 := $(call have,xrd9815.c)
export CONFIG_XRD9836 := $(call have,xrd9836.c)
export CONFIG_XRD9855 := $(call have,xrd9855.c)

obj-m += drivers/iio/adc/
obj-$(CCD_AFE_KUNIT) += tests/kunit/
obj-$(CCD_AFE_SIM) += tests/sim/
obj-$(CCD_AFE_PERF) += tests/perf/
