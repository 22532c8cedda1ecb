# SPDX-License-Identifier: GPL-2.0
"""One module for each of the sensors: see plugins.py."""
