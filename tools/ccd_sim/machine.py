# SPDX-License-Identifier: GPL-2.0
"""One boot of User Mode Linux with the board."""
from __future__ import annotations

import argparse
import ctypes
import os
import re
import resource
import shlex
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from . import PACKAGE, SimError, build, log, options, scene
from .board import Board

PR_SET_PDEATHSIG = 1
MIB = 1 << 20
TREE_START = """/dts-v1/;
/ { compatible = "ccd-sim,uml"; model = "Virtual board"; #address-cells = <1>; #size-cells = <1>; };
"""


def _function(name: str, lines: Iterable[str]) -> str:
    """A shell function that stops at the first line that fails."""
    return f"{name}() {{\n" + "".join(f"{{ {line}\n}} &&\n" for line in lines) + ":\n}\n"


def _command_script(command: Sequence[str]) -> str:
    exports = [f"export {name}={shlex.quote(value)}\n" for name, value in os.environ.items()
               if re.fullmatch(r"[A-Za-z_]\w*", name, re.A)
               and name not in ("CCD_SIM", "CCD_SIM_RUN")]
    # The inner shell is only there for the name in its message, should the command be missing.
    return "".join(exports) + (f"cd {shlex.quote(os.getcwd())} || exit 125\n"
                               f"exec /bin/sh -c 'exec \"$@\"' ccd-sim {shlex.join(command)}\n")


def tree_source(board: Board, additions: Iterable[str]) -> str:
    return board.source() + "".join(f'#line 1 "--dts"\n{text}\n' for text in additions)


class Machine:
    """
    Builds and boots. stdio are the host's file descriptors for the command. With terminal, they
    are one, and the command gets a terminal too. With lockstep, nothing runs while it waits for
    input. Use it in a with statement, which leaves no process and no file behind.
    """

    def __init__(self, wanted: argparse.Namespace, stdio: Sequence[int],
                 terminal: bool = False, lockstep: bool = False):
        self._wanted = wanted
        self._terminal = terminal
        self._fds: list[int] = []
        self._cleanup = ExitStack()
        self.directory = Path(self._cleanup.enter_context(
            tempfile.TemporaryDirectory(prefix="ccd-sim-")))
        try:
            self._stdio = [self._pass(os.dup(fd)) for fd in stdio]
            self._start(lockstep)
        except BaseException:
            self._cleanup.close()
            raise
        finally:
            for fd in self._fds:
                os.close(fd)

    def __enter__(self) -> Machine:
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def _pass(self, fd: int) -> int:
        self._fds.append(fd)
        return fd

    def _create(self, path: Path) -> int:
        try:
            return self._pass(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666))
        except OSError as error:
            raise SimError(f"{path}: {error.strerror}") from error

    def _modules(self, board: Board, kernel: build.Kernel, lockstep: bool) -> dict[str, list[str]]:
        wanted = self._wanted
        modules = {"ccd-sim-stdio": [f"fds={','.join(map(str, self._stdio))}",
                                     f"lockstep={lockstep:d}", f"paced={self._terminal:d}"]}
        if not wanted.no_board:
            modules["ccd-sim"] = [f'scene="{self.directory}/scene"',
                                  f"clock_address={kernel.clock_address:#x}"]
            if wanted.vcd:
                modules["ccd-sim"].append(f"vcd_fd={self._create(wanted.vcd)}")
            if not wanted.no_drivers:
                modules.update(board.modules)
        for name, *parameters in filter(None, map(options.split, wanted.module)):
            modules.setdefault(name, []).extend(parameters)
        return modules

    def _plan(self, board: Board, modules: list[tuple[Path, list[str]]]) -> str:
        wanted = self._wanted
        drivers = not (wanted.no_board or wanted.no_drivers)
        slots = board.slots if drivers else []
        devices = " ".join(f"{slot.node.label}={slot.chip}" for slot in slots)
        settings = [shlex.join(["set_attribute", slot.node.label, *setting])
                    for slot in slots for setting in slot.attributes.items()]
        return "".join([
            f"devices='{devices}' terminal={'yes' if self._terminal else ''}\n",
            _function("early", board.early_shell if drivers else []),
            _function("load", (shlex.join(["busybox", "insmod", str(path), *parameters])
                               for path, parameters in modules)),
            _function("setup", [*board.setup_shell, *settings] if drivers else []),
            _function("after", (shlex.join(["/bin/sh", "-c", text]) for text in wanted.after)),
        ])

    def _start(self, lockstep: bool) -> None:
        wanted, run = self._wanted, self.directory
        board = options.make_board(wanted, scene.convert(wanted.scene, run / "scene"))
        kernel = build.kernel(wanted.kernel, wanted.build)
        build.make(board.make_targets)

        (run / "board.dts").write_text(TREE_START + tree_source(board, wanted.dts))
        blob = build.device_tree(run / "board.dts", kernel.tree / "source/include")
        modules = kernel.load_order(self._modules(board, kernel, lockstep))
        command = wanted.command or [os.environ.get("SHELL") or "/bin/sh"]
        files = {"plan.sh": os.fsencode(self._plan(board, modules)),
                 "command.sh": os.fsencode(_command_script(command)), **board.files}
        for name, data in files.items():
            (run / name).parent.mkdir(parents=True, exist_ok=True)
            (run / name).write_bytes(data)
        shutil.copy(PACKAGE / "init.sh", run)

        if wanted.log:
            self._create(wanted.log)
            self._cleanup.callback(self._save_log)
        self._boot(kernel, [f"dtb={blob}", *board.kernel_args, *wanted.kernel_arg])

    def _save_log(self) -> None:
        with suppress(FileNotFoundError):
            shutil.copyfile(self.directory / "log", self._wanted.log)

    def _prepare_child(self) -> None:
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if self._wanted.cpu is not None:
            os.sched_setaffinity(0, {self._wanted.cpu})

    def _boot(self, kernel: build.Kernel, arguments: list[str]) -> None:
        run, memory_mib = self.directory, self._wanted.memory
        shim = build.host_program("xsave-shim.so", ["xsave-shim.c"], "-shared", "-fPIC",
                                  "-Wl,-z,now")
        # The loader splits LD_PRELOAD at spaces, which the path may have.
        environment = {"LD_PRELOAD": f"/proc/self/fd/{self._pass(os.open(shim, os.O_RDONLY))}",
                       "HOME": str(run)}
        if not os.path.isdir("/dev/shm") or shutil.disk_usage("/dev/shm").free < 2048 * MIB:
            environment["TMPDIR"] = str(run)
        console = self._create(run / "log")
        terminal = [f"con1=fd:{self._stdio[0]},fd:{self._stdio[1]}"] if self._terminal else []
        self._process = subprocess.Popen(
            [kernel.tree / "linux", f"mem={memory_mib}M", "time-travel=inf-cpu", "root=/dev/root",
             "rootfstype=hostfs", "rw", f'init="{run}/init.sh"', f"uml_dir={run}", "umid=uml",
             "con=null", "con0=null,fd:1", *terminal, "loglevel=7", "log_buf_len=1M",
             "printk.devkmsg=on", "kunit.enable=1", *arguments],
            stdin=subprocess.DEVNULL, stdout=console, stderr=console, env=environment,
            pass_fds=self._fds, start_new_session=True, preexec_fn=self._prepare_child)
        self._cleanup.callback(self._kill)

    def _kill(self) -> None:
        """Each process of the machine is one of the host, in the group of the first."""
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    def log(self) -> str:
        """The kernel's log so far."""
        return log.plain((self.directory / "log").read_text(errors="replace"))

    def wait(self, timeout_s: float | None = None) -> int:
        """The command's exit status. Raises subprocess.TimeoutExpired, or SimError."""
        self._process.wait(timeout_s)
        path = self.directory / "status"
        status = path.read_text().strip() if path.exists() else ""
        if status.isdigit():
            return int(status)

        text = self.log()
        refusals = log.lines_with(text, log.REFUSAL)
        if status and refusals:
            raise SimError(refusals[0])
        ending = log.splat(text) or "\n".join(text.splitlines()[-20:])
        raise SimError(f"the board {'could not be set up' if status else 'died'}:\n{ending}")
