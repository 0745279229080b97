import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

os.environ["MPLBACKEND"] = "agg"
ROOT = Path(__file__).resolve().parents[1]
sys.path += [str(ROOT / "tools"), str(ROOT / "examples")]


def pytest_addoption(parser):
    parser.addoption("--effort", type=int, default=1, help="multiply the number of random cases")


@pytest.fixture
def effort(request):
    return request.config.getoption("--effort")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if plt := sys.modules.get("matplotlib.pyplot"):
        plt.close("all")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def run_python():
    """The output of source, in a fresh interpreter that can import the tests' helpers."""

    def run(source, **environment):
        environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")} | environment
        done = subprocess.run(
            [sys.executable, "-c", source],
            env=environment,
            capture_output=True,
            text=True,
            timeout=200,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
