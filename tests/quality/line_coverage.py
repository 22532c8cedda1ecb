# SPDX-License-Identifier: GPL-2.0
"""
line_coverage.py DIR MIN-PERCENT

Add up the gcov counts in DIR/boots, which come from the build in DIR/uml. Print the share of
drivers/ that ran, and list the lines that did not in DIR/missed.txt.
"""
import json
import os
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


def merge(boots: list[Path], total: Path) -> None:
    shutil.rmtree(total, ignore_errors=True)
    total.mkdir()
    for boot in boots:
        if any(total.iterdir()):
            subprocess.run(["gcov-tool", "merge", "-o", total, total, boot], check=True)
        else:
            shutil.copytree(boot, total, ignore=shutil.ignore_patterns("*.gcno"),
                            dirs_exist_ok=True)


def count_lines(build: Path, total: Path) -> dict[Path, dict[int, int]]:
    """For each source file, how often each line ran, in a driver or in a test that includes it."""
    counts: dict[Path, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    # By the build's notes, so that a module which no test loads counts as not run.
    for notes in build.rglob("*.gcno"):
        beside = total / notes.relative_to(build)
        beside.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(notes, beside)
        done = subprocess.run(["gcov", "--json-format", "--stdout", beside], capture_output=True)
        if done.returncode:
            sys.exit(f"gcov cannot read {beside}: {done.stderr.decode(errors='replace')}")
        for file in json.loads(done.stdout)["files"]:
            path = Path(os.path.normpath(file["file"]))
            if path.is_relative_to(build / "drivers") and not path.name.endswith(".mod.c"):
                for line in file["lines"]:
                    counts[path.relative_to(build)][line["line_number"]] += line["count"]
    return counts


def row(name: object, lines: list[int]) -> str:
    ran = sum(map(bool, lines))
    return f"{ran:5} of {len(lines):5} {100 * ran / len(lines):5.1f} %  {name}"


def report(counts: dict[Path, dict[int, int]], missed: Path) -> float:
    with open(missed, "w") as out:
        for path, lines in sorted(counts.items()):
            print(row(path, list(lines.values())))
            text = (TOP / path).read_text().splitlines()
            out.writelines(f"{path}:{number}:{text[number - 1]}\n"
                           for number in sorted(lines) if not lines[number])
    for source in sorted(TOP.glob("drivers/**/*.c")):
        if source.relative_to(TOP) not in counts:
            print(f"{'not compiled':>22}  {source.relative_to(TOP)}")

    every = [count for lines in counts.values() for count in lines.values()]
    print(row("in all", every))
    print(f"The lines that did not run are in {missed}.\n"
          "Code for other kernels or processors is not compiled, and so is in neither number.",
          flush=True)
    return 100 * sum(map(bool, every)) / len(every)


def main(directory: Path, min_percent: float) -> None:
    boots = sorted(directory.glob("boots/*"))
    if not boots:
        sys.exit(f"{directory} has no counts: run `make coverage`")
    merge(boots, directory / "total")
    percent = report(count_lines(directory / "uml", directory / "total"), directory / "missed.txt")
    if percent < min_percent:
        sys.exit(f"Coverage is under {min_percent:g} %.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), float(sys.argv[2]))
