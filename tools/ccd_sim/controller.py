# SPDX-License-Identifier: GPL-2.0
"""The board's GPIO controllers, and which line each net gets."""
from __future__ import annotations

import random
from dataclasses import dataclass

from . import SimError
from .tree import Cells, Node

ACTIVE_LOW = 1


@dataclass(frozen=True)
class Layout:
    """A kind of controller: its nodes' register ranges, and the lines of one node."""

    compatible: str
    lines: int
    regs: tuple[tuple[tuple[int, int], ...], ...] = ((),)


LAYOUTS = {
    "generic": Layout("ccd-sim,gpio", 64),
    "bcm2835": Layout("brcm,bcm2835-gpio", 54, (((0x20200000, 0xb4),),)),
    "bcm2711": Layout("brcm,bcm2711-gpio", 58, (((0x7e200000, 0xf4),),)),
    "rp1": Layout("raspberrypi,rp1-gpio", 54,
                  (((0x400d0000, 0xc000), (0x400e0000, 0xc000), (0x400f0000, 0xc000)),)),
    "am335x": Layout("ti,omap4-gpio", 32,
                     (((0x44e07000, 0x1000),), ((0x4804c000, 0x1000),), ((0x481ac000, 0x1000),))),
}

# Lines that belong to someone else, who must not be disturbed.
BYSTANDERS = {0: "HELD_HIGH", 1: "HELD_LOW"}


class Controller:
    """One controller, of one node or several. Lines are handed out to nets in turn."""

    def __init__(self, root: Node, label: str, kind: str = "generic", seed: int | None = None):
        layout = LAYOUTS[kind]
        self._names: dict[Node, list[str]] = {}
        for index, regs in enumerate(layout.regs):
            names = [BYSTANDERS.get(line, "") if regs else "" for line in range(layout.lines)]
            name = f"{label}_{index}" if len(layout.regs) > 1 else label
            node = root.add(f"{name}@{regs[0][0]:x}" if regs else name, name, {
                "compatible": layout.compatible,
                "reg": [Cells(*reg) for reg in regs],
                "gpio-controller": True,
                "#gpio-cells": 2,
                "gpio-line-names": names,
            })
            self._names[node] = names
        # Neighbours go to different nodes, as on a BeagleBone's header.
        self._free = [(node, line) for line in range(layout.lines)
                      for node, names in self._names.items() if not names[line]]
        if seed is not None:
            header = self._free[:26 * len(self._names)]
            self._free[:len(header)] = random.Random(seed).sample(header, len(header))

    def line(self, net: str, active_low: bool = False) -> Cells:
        """Give a net a line, and return what a *-gpios property says of it."""
        if not self._free:
            raise SimError(f"the GPIO controller has no line left for {net}")
        node, line = self._free.pop(0)
        self._names[node][line] = net
        return Cells(node, line, ACTIVE_LOW if active_low else 0)
