# SPDX-License-Identifier: GPL-2.0
"""Fixtures for every end-to-end test. harness.py says how to use the board."""
from contextlib import ExitStack

import pytest

from harness import Sim


@pytest.hookimpl(trylast=True)
def pytest_runtest_call():
    """Runs after a test that has passed so far: a shared boot must still be in order."""
    for sim in Sim.running:
        sim.check()


@pytest.fixture
def boot():
    """Sim(), closed when the test ends."""
    with ExitStack() as stack:
        yield lambda *arguments, **keywords: stack.enter_context(Sim(*arguments, **keywords))
