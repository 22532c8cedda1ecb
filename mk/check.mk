# SPDX-License-Identifier: GPL-2.0
# Static checks. `make check` runs them all, and fails on any finding.

style_checks := check-c check-shell check-python check-types
checks := check-build check-bindings $(style_checks)

.PHONY: check $(checks)
# One installation first: apt cannot run twice at once.
check:
	@scripts/need-packages gcc-aarch64-linux-gnu sparse dt-schema device-tree-compiler yamllint \
		cpp perl linux-source-6.12 xz-utils shellcheck flake8 mypy python3-numpy python3-pil \
		python3-typeshed
	@$(MAKE) --no-print-directory -k -O -j$$(nproc) $(checks)
	@echo "No findings."

# W=1 and sparse. `make test-boards` uses this build too.
check-build:
	@scripts/cross-build 6.12 arm64

check-bindings:
	@scripts/check-bindings

$(style_checks): check-%:
	@scripts/check-style $*
