# SPDX-License-Identifier: GPL-2.0
"""The time from bus words to read(), from data-path-bench.c."""
from collections import defaultdict

import numpy as np

from harness import Sim


def measure(figures):
    with Sim("--kernel", "bench", "--no-board", "--build", "perf",
             "--module", "data-path-bench") as sim:
        text = sim.sh("dd if=/sys/kernel/debug/ccd-afe-bench bs=2M count=1 status=none")

    runs = defaultdict(list)
    for name, pixels, *cycles in map(str.split, text.splitlines()):
        runs[name].append([int(count) / int(pixels) for count in cycles])
    path = {name: np.array(pairs)[:, 0] for name, pairs in runs.items()}
    memcpy = {name: np.array(pairs)[:, 1] for name, pairs in runs.items()}

    def median(values):
        return round(float(np.median(values)), 2)

    # A ratio is taken within each run, where both sides saw the same load.
    formats = [name for name in runs if name.startswith("bus-")]
    figures["buffer_vs_kfifo"] = min(median(path["kfifo"] / path[name]) for name in formats)
    figures["buffer_vs_memcpy"] = max(median(path[name] / memcpy[name]) for name in formats)
    figures["long_line_cost"] = median(path["long-line"] / path["short-line"])
    return {"data_path": (
        f"Measured: bus words to read(), median of {len(path['kfifo'])} runs",
        {name: {"cycles_per_pixel": median(path[name]),
                "memcpy_cycles_per_pixel": median(memcpy[name]),
                "vs_memcpy": median(path[name] / memcpy[name])} for name in runs})}
