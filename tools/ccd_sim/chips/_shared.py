# SPDX-License-Identifier: GPL-2.0
"""Wiring that several chips have."""
from ..board import Slot


def clocks(slot: Slot, *pins: str) -> None:
    """Make the pins outputs of the backend, but those in --wiring grounded=PIN,PIN."""
    grounded = slot.wiring_value("grounded").split(",")
    slot.outputs.update({pin.lower(): pin for pin in pins if pin not in grounded})


def output_enable(slot: Slot, pin: str) -> list[str]:
    """The pin, on a GPIO; or none, since --wiring oeb-low ties it to ground."""
    if slot.wiring("oeb-low"):
        return []
    slot.node["output-enable-gpios"] = slot.gpio(pin, active_low=True)
    return [pin]


def voltage(slot: Slot, supply: str) -> None:
    """Tell the driver of the voltage that --chip-option SUPPLY-microvolt gives the model."""
    microvolt = slot.wanted.chip_options.get(f"{supply}-microvolt")
    if microvolt is None:
        return
    name = supply + slot.suffix
    slot.node[f"{supply}-supply"] = slot.board.root.add(name, name, {
        "compatible": "regulator-fixed", "regulator-name": name,
        "regulator-min-microvolt": microvolt, "regulator-max-microvolt": microvolt,
    })
