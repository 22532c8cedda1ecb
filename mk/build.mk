# SPDX-License-Identifier: GPL-2.0
# The build for a board: `make` does all of it, and `make modules` the drivers alone.
# KDIR names the kernel's headers. ARCH and CROSS_COMPILE work as in the kernel.

KDIR ?= /lib/modules/$(shell uname -r)/build
# Type data for BPF would need pahole, which a board may lack.
kbuild_flags = CONFIG_DEBUG_INFO_BTF_MODULES= $(if $(ARCH),ARCH=$(ARCH)) \
	$(if $(CROSS_COMPILE),CROSS_COMPILE=$(CROSS_COMPILE))

# A cross compiler for kernels seldom has ccdctl's libraries. Setting CC says that it has.
with_tools := $(if $(and $(CROSS_COMPILE),$(filter default,$(origin CC))),,tools)

.PHONY: all modules
all: modules overlays $(with_tools)
	@! grep -q ccd-afe-pru build/modules/current/modules.order || \
		$(MAKE) --no-print-directory -s firmware
	@$(if $(with_tools),:,echo "ccdctl was left out: set CC to cross-compile it.")

# Each kernel has a directory of its own, and "current" is the last one built.
modules:
	@release=$$(CROSS_COMPILE='$(CROSS_COMPILE)' scripts/check-kernel '$(KDIR)') && \
		env -u CC scripts/build-modules '$(KDIR)' "build/modules/$$release" \
			--no-print-directory $(kbuild_flags) && \
		ln -sfn "$$release" build/modules/current
