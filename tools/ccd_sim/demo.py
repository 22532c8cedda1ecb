# SPDX-License-Identifier: GPL-2.0
"""`make demo`: scan the test chart with iio_readdev, and save it as a PNG file."""
import shlex
import subprocess
import sys

import numpy as np
from PIL import Image

from . import TOP
from .scene import CHART_HEIGHT, CHART_WIDTH

# The chart's white is 500 mV, which is a quarter of the XRD9815's 2 V and 4096 codes.
WHITE_CODE = 1024


def main(path: str) -> int:
    pixels = CHART_WIDTH * CHART_HEIGHT
    command = ["tools/ccd-sim", "--", "iio_readdev", "-s", str(pixels), "xrd9815",
               "voltage0", "voltage1", "voltage2"]
    print(shlex.join(command), flush=True)
    done = subprocess.run(command, cwd=TOP, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    if done.returncode or len(done.stdout) != pixels * 6:
        print(f"The scan failed after {len(done.stdout) // 6} of {pixels} pixels", file=sys.stderr)
        return 1

    codes = np.frombuffer(done.stdout, "<u2").reshape(CHART_HEIGHT, CHART_WIDTH, 3)
    levels = np.rint(np.minimum(codes / WHITE_CODE, 1) * 255).astype(np.uint8)
    Image.fromarray(levels).save(path)
    print(f"Wrote {path}: {CHART_WIDTH} x {CHART_HEIGHT} pixels")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
