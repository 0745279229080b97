import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

os.environ["MPLBACKEND"] = "agg"
ROOT = Path(__file__).resolve().parents[1]
HELPERS = ROOT / "tests" / "helpers"
sys.path[:0] = [str(HELPERS)]
sys.path += [str(ROOT / "tools"), str(ROOT / "examples")]
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.CDLL("ntdll"), "wine_get_version")


def pytest_addoption(parser):
    parser.addoption("--effort", type=int, default=1, help="multiply the number of random cases")
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        slow = [item for item in items if item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_runtest_setup(item):
    if item.get_closest_marker("posix") and os.name != "posix":
        pytest.skip("needs POSIX")
    if UNDER_WINE and (marker := item.get_closest_marker("not_under_wine")):
        pytest.skip(*marker.args)
    if item.get_closest_marker("compiler"):
        from extension import COMPILER

        if not shutil.which(COMPILER):
            pytest.skip(f"needs a C compiler, and there is no {COMPILER}")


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
        path = os.pathsep.join([str(HELPERS), str(ROOT / "tests")])
        ours = {"PYTHONPATH": path, "PYTHONIOENCODING": "utf-8"}
        done = subprocess.run(
            [sys.executable, "-c", source],
            env=os.environ | ours | environment,
            capture_output=True,
            encoding="utf-8",
            timeout=200,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
