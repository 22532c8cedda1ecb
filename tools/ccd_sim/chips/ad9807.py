# SPDX-License-Identifier: GPL-2.0
"""
The AD9807 and AD9805. Wirings: 74hc595 (the control lines behind a shift register), table (the
GAIN and OFFSET buses), grounded=PIN,PIN.
"""
from ..board import Slot
from ..tree import Cells
from ._shared import clocks, voltage

BITS = {"ad9807": 12, "ad9805": 10}
NAMES = tuple(BITS)

STROBES = ("CSB", "RDB", "WRB")
ADDRESS = ("A0", "A1", "A2")


def control_lines(slot: Slot) -> dict[str, Cells]:
    pins = STROBES + ADDRESS
    if not slot.wiring("74hc595"):
        return {pin: slot.gpio(pin, active_low=pin in STROBES) for pin in pins}

    register = slot.spi("fairchild,74hc595", {"sck": "SRCLK", "mosi": "SER"}, {
        "gpio-controller": True, "#gpio-cells": 2, "registers-number": 1,
        "spi-max-frequency": 10_000_000,
    }, chip_select="RCLK", label="shift_register")
    slot.model("shift_register", "74hc595", {
        **{pin: pin for pin in ("SER", "SRCLK", "RCLK")},
        **{f"Q{output}": pin for output, pin in zip("ABCDEFGH", pins)},
    })
    return {pin: Cells(register, line, int(pin in STROBES)) for line, pin in enumerate(pins)}


def wire(slot: Slot) -> None:
    bits = BITS[slot.chip]
    slot.data = [f"MPU{bit}" for bit in range(12 - bits)] + [f"DOUT{bit}" for bit in range(bits)]
    clocks(slot, "ADCCLK", "STRTLN", "CDSCLK1", "CDSCLK2")
    if slot.wiring("table"):
        slot.table = [f"OFFSET{bit}" for bit in range(8)] + [f"GAIN{bit}" for bit in range(bits)]

    lines = control_lines(slot)
    slot.platform(f"adi,{slot.chip}", {
        **{f"{pin.lower()}-gpios": lines[pin] for pin in STROBES},
        "address-gpios": [lines[pin] for pin in ADDRESS],
        "output-enable-gpios": slot.gpio("OEB", active_low=True),
    })

    slot.chip_model(["OEB", *lines, *slot.outputs.values(), *slot.data, *slot.table])
    slot.supplies("avdd", "dvdd", "drvdd")
    voltage(slot, "vref")
    slot.board.need("ad9807")
