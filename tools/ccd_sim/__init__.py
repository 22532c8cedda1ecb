# SPDX-License-Identifier: GPL-2.0
"""The launcher of the virtual board."""
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
TOP = PACKAGE.parents[1]


class SimError(Exception):
    """A failure whose text is all that the user needs."""
