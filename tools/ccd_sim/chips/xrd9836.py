# SPDX-License-Identifier: GPL-2.0
"""
The XRD9836. Wirings: table (the OGI port and IE), upside-down=PIN,PIN (clocks whose polarity
bit is set), grounded=PIN,PIN.
"""
from ..board import Slot
from ._shared import clocks

NAMES = ("xrd9836",)


def wire(slot: Slot) -> None:
    slot.data = [f"ADCO{bit}" for bit in range(8)]
    clocks(slot, "ADCLK", "VSAMP", "BSAMP", "LCLMP")
    if slot.wiring("table"):
        slot.table = [f"OGI{bit}" for bit in range(10)]
        slot.outputs["ie"] = "IE"

    node = slot.spi("exar,xrd9836", {"sck": "SCLK", "mosi": "SDIO"},
                    {"spi-3wire": True, "spi-max-frequency": 10_000_000})
    for pin in filter(None, slot.wiring_value("upside-down").split(",")):
        node[f"exar,{pin.lower()}-inverted"] = True

    slot.chip_model(["SCLK", "SDIO", "LOAD", *slot.outputs.values(), *slot.data, *slot.table])
    slot.supplies("avdd", "dvdd", "ovdd")
    slot.board.need("xrd9836")
