# SPDX-License-Identifier: GPL-2.0
"""
The ideal sensor, whose description follows from the scene's width and the model's options.
"none" leaves the chip with no sensor at all.
"""
from ..board import Slot
from ..tree import Cells, Node

NAMES = ("ideal", "none")

START_NS = 100


def describe(slot: Slot) -> Node:
    options = slot.wanted.sensor_options
    held = bool(options.get("sample-held"))
    sensor = Node("sensor", props={
        "label": "ideal",
        "pixels-per-line": slot.board.scene_width,
        "flush-count": 0,
        "reset-slots": False if held else Cells(0, 1),
        "video-slots": Cells(1, 3 if held else 2),
        "output-rises": bool(options.get("output-rises")),
        "ac-coupled": slot.wiring("ac-coupled"),
        "output-layout": "colors" if slot.colors > 1 else "mono",
    })
    pins = sensor.add("pins")
    pins.add("clk", props={"pattern": "10"})
    pins.add("start")
    steps = sensor.add("line-sequence", props={"#address-cells": 1, "#size-cells": 0})
    steps.add("step@0", props={"reg": 0, "high": "start", "duration-ns": START_NS})
    steps.add("step@1", props={"reg": 1, "low": "start", "duration-ns": START_NS})
    return sensor


def wire(slot: Slot) -> None:
    if slot.sensor == "ideal":
        slot.sensor_model(["CLK", "START", "ENABLE"])
        slot.describe_sensor(describe(slot))
    elif slot.wanted.sensor_dtsi:
        slot.describe_sensor()
