# SPDX-License-Identifier: GPL-2.0
"""
The models of real sensors, each with its shipped description. The options active-pixels and
active-lines make a smaller sensor, in the model and the description alike.
"""
import re

from .. import SimError
from ..board import SENSOR_DESCRIPTIONS, Slot
from ..tree import Cells, Node

PINS = {
    "tcd1304": ("PHIM", "SH", "ICG"),
    "ilx511": ("CLK", "ROG"),
    "upd3798": ("PHI1", "PHI2", "RB", "CLB", "TG"),
    "cis": ("CLK", "SP", "LED_RED", "LED_GREEN", "LED_BLUE"),
    "icx204": ("H1", "RG", "V1", "V2", "V4", "SG", "SUB"),
    # The manual's worked example, which has no shipped description
    "tsl1401": ("CLK", "SI"),
}
NAMES = tuple(PINS)

# For each option, the properties whose first cell moves with the end of the active part.
FOLLOWERS = {
    "active-pixels": ("pixels-per-line", "trailing-black-pixels"),
    "active-lines": ("lines-per-frame",),
}


def resize(slot: Slot, description: str, option: str, count: int) -> None:
    shipped = {name: [int(cell) for cell in cells.split()]
               for name, cells in re.findall(r"^\t([a-z-]+) = <([0-9 ]+)>;", description, re.M)}
    if option not in shipped:
        raise SimError(f"the {slot.sensor} has no option {option}")
    first, full_count = shipped[option]
    if not 1 <= count <= full_count:
        raise SimError(f"the {slot.sensor}'s {option} is from 1 to {full_count}, not {count}")

    amendment = Node(f"&{slot.node.label}")
    sensor = amendment.add("sensor", props={option: Cells(first, count)})
    for name in FOLLOWERS[option]:
        if name in shipped:
            sensor[name] = Cells(shipped[name][0] - full_count + count, *shipped[name][1:])
    slot.board.amendments.append(amendment)


def wire(slot: Slot) -> None:
    slot.sensor_model([*PINS[slot.sensor], "ENABLE"])
    # A pin's node in a description has a hyphen where its wire has an underscore.
    for pin in PINS[slot.sensor]:
        slot.outputs[pin.lower().replace("_", "-")] = slot.outputs.pop(pin.lower())
    slot.describe_sensor()
    if slot.wanted.sensor_dtsi:
        return

    shipped = SENSOR_DESCRIPTIONS / f"{slot.sensor}.dtsi"
    if not shipped.exists():
        raise SimError(f"the {slot.sensor} has no shipped description: give --sensor-dtsi")
    for option, count in slot.wanted.sensor_options.items():
        if option in FOLLOWERS:
            resize(slot, shipped.read_text(), option, count)
