"""Every test here needs a working R."""

import os
import subprocess

import pytest

import r_bridge
from r_bridge.session import ROUTE
from recruitxl import SetupError
from tests.support import require


def seeds(count, sample=6):
    """All of them where RECRUITXL_ALL_SEEDS is set, and otherwise a sample."""
    return range(count if os.environ.get("RECRUITXL_ALL_SEEDS") else sample)


@pytest.fixture(scope="session", autouse=True)
def working_r():
    try:
        r_bridge.versions()
    except SetupError:
        require(False, "R")


@pytest.fixture(scope="module", params=["rpy2", "Rscript"])
def route_name(request):
    """Its scope groups a file's tests by route, so that R seldom starts again."""
    return request.param


def take(route, monkeypatch):
    monkeypatch.setenv(ROUTE, route)
    try:
        r_bridge.versions()
    except SetupError:
        require(False, f"A working {route}")


@pytest.fixture
def route(route_name, monkeypatch):
    """Run a test once by each route."""
    take(route_name, monkeypatch)


@pytest.fixture
def with_rpy2(monkeypatch):
    take("rpy2", monkeypatch)


@pytest.fixture
def by_both_routes(monkeypatch):
    """What a function gives through rpy2, and then through Rscript."""

    def run(function):
        for name in ("rpy2", "Rscript"):
            take(name, monkeypatch)
            yield function()

    return run


@pytest.fixture(scope="session")
def rscript():
    """Run R code in a process of its own, with no Python in it, and give its output."""

    def run(code, *arguments, **options):
        command = ["Rscript", "--vanilla", "-e", code, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run
