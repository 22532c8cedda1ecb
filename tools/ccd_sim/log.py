# SPDX-License-Identifier: GPL-2.0
"""The kernel's log, and what in it fails a run."""
from __future__ import annotations

import re
from collections.abc import Iterable

COMPLAINT = "ccd-sim: complaint: "
REFUSAL = "ccd-sim: refused: "
BOOTED = "ccd-sim: booted"

_SPLAT = re.compile(r"WARNING: |BUG: |Kernel panic|Oops|UBSAN: |INFO: (task|rcu|trying)|"
                    r"kmemleak: \d+ new suspected|Call Trace:|list_(add|del) corruption")
_TIME = re.compile(r"^\[ *\d+\.\d+\] ", re.M)
SPLAT_LINES = 150


def plain(text: str) -> str:
    """The log without times and carriage returns."""
    return _TIME.sub("", text.replace("\r", ""))


def lines_with(log: str, start: str) -> list[str]:
    return [line[len(start):] for line in log.splitlines() if line.startswith(start)]


def complaints(log: str) -> list[str]:
    return lines_with(log, COMPLAINT)


def splat(log: str) -> str:
    """The first kernel warning with what follows it, or nothing."""
    found = _SPLAT.search(log)
    if not found:
        return ""
    start = log.rfind("\n", 0, found.start()) + 1
    return "\n".join(log[start:].splitlines()[:SPLAT_LINES])


def problems(log: str, expected: Iterable[str] = ()) -> list[str]:
    """The complaints that match none of the expected patterns, and any kernel warning."""
    patterns = list(expected)
    found = [f"complaint: {text}" for text in complaints(log)
             if not any(re.search(pattern, text) for pattern in patterns)]
    warning = splat(log)
    return [*found, f"kernel warning:\n{warning}"] if warning else found
