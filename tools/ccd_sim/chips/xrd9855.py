# SPDX-License-Identifier: GPL-2.0
"""
The XRD9855 family. Wirings: rstccd-low, enablecal-high, clk-pol-low and range-flags, as in the
binding; reset (on a GPIO), testvin (a GPIO for each standby pin), standby-high, oeb-low.
"""
from ..board import Slot
from ._shared import clocks, output_enable, voltage

NAMES = ("xrd9855", "xrd9856", "xrd98l55", "xrd98l56")


def wire(slot: Slot) -> None:
    node = slot.spi(f"exar,{slot.chip}", {"sck": "SCLK", "mosi": "SDI"},
                    {"spi-max-frequency": 10_000_000})
    for name in ("rstccd-low", "enablecal-high", "clk-pol-low", "range-flags"):
        node[f"exar,{name}"] = slot.wiring(name)

    slot.colors = 1
    slot.data = [f"DB{bit}" for bit in range(10)]
    if slot.wiring("range-flags"):
        slot.data += ["OVER", "UNDER"]

    high = [] if slot.wiring("clk-pol-low") else ["CLK_POL"]
    clocks(slot, "SHP", "SHD", "CLAMP")
    if not slot.wiring("rstccd-low"):
        clocks(slot, "RSTCCD")
    if slot.wiring("enablecal-high"):
        high.append("ENABLECAL")
    else:
        clocks(slot, "ENABLECAL")

    pins = {pin: pin for pin in ("SCLK", "SDI", "LOAD", *slot.outputs.values(), *slot.data,
                                 *output_enable(slot, "OE"))}
    if slot.wiring("reset"):
        node["reset-gpios"] = slot.gpio("RESET")
        pins["RESET"] = "RESET"
    standby = {"STBY1": "STBY1", "STBY2": "STBY2" if slot.wiring("testvin") else "STBY1"}
    if slot.wiring("standby-high"):
        high += standby
    else:
        node["standby-gpios"] = [slot.gpio(net, active_low=True)
                                 for net in sorted(set(standby.values()))]
        pins.update(standby)

    slot.chip_model(pins, {"tie-high": high})
    slot.supplies("vdd", "dvdd")
    voltage(slot, "vdd")
    voltage(slot, "vrt")
    slot.board.need("xrd9855")
