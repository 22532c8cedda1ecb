# SPDX-License-Identifier: GPL-2.0
"""
The XRD9814B and XRD9816B. Wirings: two-byte (OUTSEL high, as always on the PRU), insel (serial
over the data pins), oeb-low, grounded=PIN,PIN.
"""
from ..board import Slot
from ._shared import clocks, output_enable

BITS = {"xrd9814b": 14, "xrd9816b": 16}
NAMES = tuple(BITS)


def wire(slot: Slot) -> None:
    two_bytes = slot.wiring("two-byte") or slot.wanted.backend == "pru"
    slot.data = [f"DB{bit}" for bit in range(BITS[slot.chip])][-8 if two_bytes else 0:]
    clocks(slot, "ADCCLK", "VSAMP", "BSAMP", "LCLMP")
    pins = ["LOAD", *slot.outputs.values(), *slot.data]
    high = ["OUTSEL"] if two_bytes else []

    compatible = f"exar,{slot.chip}"
    if slot.wiring("insel"):
        slot.platform(compatible, {"load-gpios": slot.gpio("LOAD", active_low=True)})
        high.append("INSEL")
    else:
        slot.spi(compatible, {"sck": "SCLK", "mosi": "SDI"}, {"spi-max-frequency": 10_000_000})
        pins += ["SCLK", "SDI"]
    slot.node["exar,two-byte-output"] = two_bytes

    slot.chip_model(pins + output_enable(slot, "OEB"), {"tie-high": high})
    slot.supplies("avdd", "dvdd")
    slot.board.need("xrd9814b")
