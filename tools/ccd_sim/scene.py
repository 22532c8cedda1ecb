# SPDX-License-Identifier: GPL-2.0
"""Scenes: a user's picture or the test chart, in the form that the board loads."""
from __future__ import annotations

import colorsys
import struct
import subprocess
from pathlib import Path

from . import SimError, build

CHART_WIDTH, CHART_HEIGHT = 256, 128
BARS = ((1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0))


def _chart_pixel(x: int, y: int) -> tuple[float, float, float]:
    """From the top: colour bars, hues, a grey ramp, grey steps, and ever finer stripes."""
    across, band = x / CHART_WIDTH, y * 8 // CHART_HEIGHT
    if band < 3:
        return BARS[int(across * len(BARS))]
    if band < 5:
        return colorsys.hsv_to_rgb(across, 1, 1)
    grey = (x / (CHART_WIDTH - 1), int(across * 16) / 15, x >> 3 - int(across * 4) & 1)[band - 5]
    return grey, grey, grey


def chart() -> bytes:
    """The test chart, as a PPM file."""
    bands = [bytes(round(255 * value) for x in range(CHART_WIDTH) for value in _chart_pixel(x, y))
             for y in range(0, CHART_HEIGHT, CHART_HEIGHT // 8)]
    rows = b"".join(row * (CHART_HEIGHT // 8) for row in bands)
    return b"P6\n%d %d\n255\n" % (CHART_WIDTH, CHART_HEIGHT) + rows


def convert(picture: Path | None, out: Path) -> tuple[int, int]:
    """Write the scene of a picture, or of the chart, and return its width and height."""
    converter = build.host_program("scene-convert", ["scene-convert.c", "pnm.c", "pnm.h"])
    if picture is None:
        picture = out.with_name("chart.ppm")
        picture.write_bytes(chart())
    try:
        source = picture.open("rb")
    except OSError as error:
        raise SimError(f"{picture}: {error.strerror}") from error
    with source, out.open("w+b") as scene:
        done = subprocess.run([converter], stdin=source, stdout=scene, stderr=subprocess.PIPE,
                              errors="replace")
        if done.returncode:
            raise SimError(f"{picture}: {done.stderr.strip()}")
        scene.seek(0)
        width, height = struct.unpack("<II", scene.read(8))
    return width, height
