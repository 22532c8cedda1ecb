# SPDX-License-Identifier: GPL-2.0
"""The 32-bit ARM instructions that unpacking takes, from a trace of arm-count.c."""
import itertools
import struct
import subprocess

from ccd_sim import TOP
from ccd_sim.build import run

CROSS = "arm-linux-gnueabihf-"
OUT = TOP / "build/bench/arm"
# The kernel's own flags, less those that call into a kernel.
KBUILD = """obj-m += arm-count.o
ccflags-y += -I$(src) -I$(src)/drivers -fno-stack-protector -D__NO_FORTIFY
ccflags-remove-y += $(CC_FLAGS_FTRACE)
"""


def build():
    kernel = run([TOP / "scripts/debian-kernel", "headers", "6.12", "armhf"],
                 "get the ARM kernel's headers", progress=True).strip()
    OUT.mkdir(parents=True, exist_ok=True)
    (OUT / "Kbuild").write_text(KBUILD)
    for name, target in {"arm-count.c": "tests/perf/arm-count.c", "cases.h": "tests/perf/cases.h",
                         "drivers": "drivers/iio/adc"}.items():
        (OUT / name).unlink(missing_ok=True)
        (OUT / name).symlink_to(TOP / target)
    run(["env", "-u", "MAKEFLAGS", "make", "-s", "-C", kernel, f"M={OUT}", "ARCH=arm",
         f"CROSS_COMPILE={CROSS}", "arm-count.o"], "compile for ARM")
    run([f"{CROSS}ld", "-e", "count_main", "--defsym=__aeabi_unwind_cpp_pr0=0",
         "--defsym=__aeabi_unwind_cpp_pr1=0", "-o", OUT / "arm-count", OUT / "arm-count.o"],
        "link for ARM")
    return OUT / "arm-count"


def measure(figures):
    trace = OUT / "trace"
    # The Cortex-A8 lacks pldw, which its kernel turns into pld as it loads a module.
    records = subprocess.run(["qemu-arm", "-cpu", "cortex-a15", "-singlestep", "-d", "exec,nochain",
                              "-D", trace, build()], stdout=subprocess.PIPE, check=True,
                             timeout=120).stdout
    # Each line is an instruction, and ends with its function's name.
    with trace.open() as lines:
        pieces = [sum(1 for _ in piece) for is_call, piece
                  in itertools.groupby(lines, lambda line: "system_call" in line) if not is_call]
    trace.unlink()

    rows = {name.rstrip(b"\0").decode(): {"instructions_per_sample": round(count / samples, 2)}
            for (samples, name), count
            in zip(struct.iter_unpack("<I28s", records), pieces[1:], strict=True)}
    figures["arm_instructions_per_sample"] = max(row["instructions_per_sample"]
                                                 for row in rows.values())
    return {"arm_unpack": ("Counted: unpacking, in Debian's armhf kernel configuration", rows)}
