# SPDX-License-Identifier: GPL-2.0
obj-$(CONFIG_CCD_AFE_GPIO) += gpio/
obj-$(CONFIG_CCD_AFE_PRU) += pru/
