# SPDX-License-Identifier: GPL-2.0
"""The ccd-sim command."""
from __future__ import annotations

import argparse
import os
import signal
import subprocess
import sys
import termios
from collections.abc import Sequence
from contextlib import ExitStack

from . import SimError, log, options, scene
from .machine import Machine, tree_source

TIMED_OUT = 124
FAILED = 125


def say(text: str) -> None:
    print(f"ccd-sim: {text}", file=sys.stderr)


def export(wanted: argparse.Namespace) -> int:
    """Load ccd-sim with scene=FILE first, then the rest of the modules."""
    wanted.export.mkdir(parents=True, exist_ok=True)
    board = options.make_board(wanted, scene.convert(wanted.scene, wanted.export / "scene"))
    (wanted.export / "board.dtsi").write_text(tree_source(board, wanted.dts))
    (wanted.export / "modules").write_text("\n".join(["ccd-sim", *board.modules, ""]))
    return 0


def boot(wanted: argparse.Namespace) -> int:
    terminal = os.isatty(0) and os.isatty(1)
    with ExitStack() as stack:
        if terminal:
            # UML makes the terminal raw and non-blocking, and may not live to undo that.
            stack.callback(termios.tcsetattr, 0, termios.TCSADRAIN, termios.tcgetattr(0))
            stack.callback(os.set_blocking, 0, os.get_blocking(0))
            stack.callback(os.set_blocking, 1, os.get_blocking(1))
        machine = stack.enter_context(Machine(wanted, (0, 1, 2), terminal))
        try:
            status = machine.wait(wanted.time_limit)
        except subprocess.TimeoutExpired:
            status = None
        problems = log.problems(machine.log(), wanted.expect)

    for problem in problems:
        say(problem)
    if status is None:
        say(f"stopped after the time limit of {wanted.time_limit:g} s")
        return TIMED_OUT
    return status or (FAILED if problems else 0)


def main(arguments: Sequence[str]) -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda caught, _: sys.exit(128 + caught))
    try:
        wanted = options.parse(arguments)
        return export(wanted) if wanted.export else boot(wanted)
    except SimError as error:
        say(str(error))
    except OSError as error:
        say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    return FAILED
