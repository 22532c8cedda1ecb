# SPDX-License-Identifier: GPL-2.0
obj-$(CONFIG_CCD_AFE) += ccd-afe/
obj-$(CONFIG_AD9807) += ad9807.o
obj-$(CONFIG_XRD9814B) += xrd9814b.o
obj-$(CONFIG_XRD9815) += xrd9815.o
obj-$(CONFIG_XRD9836) += xrd9836.o
obj-$(CONFIG_XRD9855) += xrd9855.o
