"""An executive for each test, and the results in the form that tests/tally.py reads."""

import contextlib
import os
from pathlib import Path

import pytest

import tactus
from support import FOM, PATIENCE

outcomes = {}


def pytest_addoption(parser):
    parser.addoption("--tap", help="a file for the results")


def pytest_runtest_logreport(report):
    name = report.nodeid.rpartition("/")[2].replace(" ", "_")
    if report.failed:
        outcomes[name] = f"not ok - {name}\n"
    elif report.skipped or report.when == "call":
        outcomes[name] = f"ok - {name}{' # SKIP' if report.skipped else ''}\n"


def pytest_sessionfinish(session):
    if path := session.config.getoption("--tap"):
        Path(path).write_text("".join(outcomes.values()))


@pytest.fixture(autouse=True)
def no_inherited_settings(monkeypatch):
    for name in list(os.environ):
        if name.startswith("TACTUS_") and not name.endswith("_DIR"):
            monkeypatch.delenv(name)


@pytest.fixture
def executive(tmp_path):
    with tactus.Executive("127.0.0.1:0", save_folder=tmp_path / "saves") as running:
        yield running


@pytest.fixture
def join(executive):
    with contextlib.ExitStack() as federates:
        yield lambda name, **options: federates.enter_context(tactus.join(
            name, **{"address": executive.address, "fom_modules": FOM, "timeout": PATIENCE,
                     **options}))
