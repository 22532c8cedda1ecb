# SPDX-License-Identifier: GPL-2.0
"""The GPIO backend, on a controller of its own. --wiring scrambled shuffles its lines."""
from ..board import Slot
from ..controller import Controller
from ..tree import Cells

NAMES = ("gpio",)


def wire(slot: Slot) -> None:
    board = slot.board
    controller = Controller(board.root, f"bus_gpio{slot.suffix}", slot.wanted.controller,
                            board.seed if slot.wiring("scrambled") else None)

    def line(pin: str) -> Cells:
        return controller.line(slot.net(pin), slot.is_inverted(pin))

    name = f"backend{slot.suffix}"
    slot.node["ccd-backend"] = board.root.add(name, name, {
        "compatible": "ccd-afe-gpio",
        "data-gpios": [line(pin) for pin in slot.data],
        **{f"{output}-gpios": line(pin) for output, pin in slot.outputs.items()},
        "table-gpios": [line(pin) for pin in slot.table],
    })
    board.need("ccd-afe-gpio")
