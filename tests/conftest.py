# SPDX-License-Identifier: GPL-2.0
"""What `make test` adds to pytest: KUnit modules as test files, and one last line of totals."""
import re
import tempfile
from pathlib import Path

import pytest

from ccd_sim import log
from harness import ccd_sim

RESULT = re.compile(r"( *)(ok|not ok) \d+ (.*?)( # SKIP ?(.*))?")


def parse_ktap(text):
    """The cases of one suite as (name, outcome, details). Each row of a table is a case."""
    cases, details, subtests = [], [], []
    for line in text.splitlines():
        result = RESULT.fullmatch(line)
        if "# Subtest: " in line:
            subtests.append(line.split("# Subtest: ")[1])
        elif not result:
            details.append(line)
        elif result[3] == subtests[-1] and len(result[1]) == 4 * (len(subtests) - 1):
            name = "/".join(subtests)
            subtests.pop()
            if result[2] != "ok" and not any(case[1] == "failed" for case in cases):
                cases.append((name, "failed", "\n".join(details)))
        else:
            outcome = "skipped" if result[4] else "passed" if result[2] == "ok" else "failed"
            cases.append(("/".join([*subtests, result[3]]), outcome,
                          result[5] or "\n".join(details)))
            details = []
    return cases


def run_kunit(module):
    """Boot with one module. Whatever else goes wrong is a failed case of its own."""
    with tempfile.TemporaryDirectory() as directory:
        kernel_log = Path(directory, "log")
        done = ccd_sim("--no-board", "--build", "kunit", "--module", module, "--log", kernel_log,
                       "--", "sh", "-c", "cat /sys/kernel/debug/kunit/*/results")
        text = log.plain(kernel_log.read_text(errors="replace")) if kernel_log.exists() else ""
    cases = parse_ktap(done.stdout.decode(errors="replace"))
    if done.returncode or not cases:
        cases.append(("boot", "failed", done.stderr.decode(errors="replace") or text[-5000:]))
    return cases


class KunitModule(pytest.File):
    """Only a run tells which cases a module has, so it is one item that reports many."""

    def collect(self):
        yield KunitRun.from_parent(self, name="kunit")


class KunitRun(pytest.Item):
    cases = ()

    def runtest(self):
        self.cases = run_kunit(self.path.stem)
        failures = [f"{name}\n{details}" for name, outcome, details in self.cases
                    if outcome == "failed"]
        self.user_properties.append(("cases", [case[:2] for case in self.cases]))
        if failures:
            pytest.fail("\n\n".join(failures), pytrace=False)

    def reportinfo(self):
        return self.path, 0, self.path.name


def pytest_collect_file(file_path, parent):
    if file_path.parent.name == "kunit" and file_path.name.endswith("-test.c"):
        return KunitModule.from_parent(parent, path=file_path)
    return None


class Totals:
    def __init__(self):
        self.outcomes = {}

    def pytest_collectreport(self, report):
        if not report.passed:
            self.outcomes[report.nodeid] = report.outcome

    def pytest_runtest_logreport(self, report):
        cases = dict(report.user_properties).get("cases")
        if cases and report.when == "call":
            for index, (name, outcome) in enumerate(cases):
                self.outcomes[f"{report.nodeid} {index} {name}"] = outcome
        elif report.when == "call" or not report.passed:
            self.outcomes[report.nodeid] = report.outcome

    def pytest_unconfigure(self):
        passed, failed, skipped = (list(self.outcomes.values()).count(outcome)
                                   for outcome in ("passed", "failed", "skipped"))
        print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))


def pytest_sessionstart(session):
    if not hasattr(session.config, "workerinput"):
        session.config.pluginmanager.register(Totals())
