# SPDX-License-Identifier: GPL-2.0
"""The XRD9815. With --wiring oeb-low, OEB is tied to ground."""
from ..board import Slot

NAMES = ("xrd9815",)


def wire(slot: Slot) -> None:
    slot.data = [f"DB{bit}" for bit in range(12)]
    slot.outputs = {pin.lower(): pin for pin in ("ADCCLK", "VSAMP", "BSAMP", "SYNCH")}
    pins = ["SCLK", "SDI", "LOAD", *slot.outputs.values(), *slot.data]

    node = slot.spi("exar,xrd9815", {"sck": "SCLK", "mosi": "SDI"},
                    {"spi-max-frequency": 10_000_000})
    if not slot.wiring("oeb-low"):
        node["output-enable-gpios"] = slot.gpio("OEB", active_low=True)
        pins.append("OEB")

    slot.chip_model(pins)
    slot.supplies("avdd", "dvdd")
    slot.board.need("xrd9815")
