# SPDX-License-Identifier: GPL-2.0
"""
Chips, sensors and backends are found by file.

Each module under chips/, sensors/ and backends/ has NAMES, a tuple of the names that it serves,
and wire(slot), which puts the part on the board: see board.Slot. For one slot the chip's wire()
runs first, then the sensor's, then the backend's. A module whose name starts with "_" is shared
code.
"""
from __future__ import annotations

import importlib
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from . import PACKAGE

if TYPE_CHECKING:
    from .board import Slot


@cache
def find(kind: str) -> dict[str, Callable[[Slot], None]]:
    """The wire() function for each name of "chips", "sensors" or "backends"."""
    found = {}
    for path in sorted((PACKAGE / kind).glob("[!_]*.py")):
        module = importlib.import_module(f".{kind}.{path.stem}", __package__)
        found.update({name: module.wire for name in module.NAMES})
    return found
