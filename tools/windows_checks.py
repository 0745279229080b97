"""Build the Windows wheel, and use it under wine: ``python tools/windows_checks.py [--slow]``.

It runs the quickstart, the pinned streams, and draws in Numba. With --slow, it runs the README's
tests, and passes any further arguments to pytest. It needs what windows_wheel.py does.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

import windows_python
import windows_wheel
import wine
from builds import ROOT

QUICK_PACKAGES = ["numba", "pytest", "scipy"]
QUICK_TESTS = [
    "tests/test_streams.py::test_pinned",
    "tests/test_streams.py::test_pinned_vectors",
    "tests/test_streams.py::test_both_simd_paths_give_the_same_bits",
    "tests/compiled/test_numba.py::test_the_bits_and_the_state_are_those_of_sample",
]
# pytest and pandas need these only on Windows, and pip judges that by the machine that it runs on.
WINDOWS_PACKAGES = ["colorama", "tzdata"]
# The tests of these skip under wine, but pandas and statsmodels load them if they are installed.
NOT_UNDER_WINE = ["polars", "pyarrow"]


def main() -> None:
    """The wheel goes in last, by the Windows pip, so its binaries are run as they were built."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--slow", action="store_true")
    arguments, for_pytest = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as name, wine.server(Path(name) / "wine"):
        home = windows_python.unpack(Path(name))
        wheel = windows_wheel.build(home, Path(name))
        packages = [f"{wheel}[test]"] if arguments.slow else QUICK_PACKAGES
        windows_python.install(home / windows_python.SITE_PACKAGES, *packages, *WINDOWS_PACKAGES)
        for package in NOT_UNDER_WINE:
            shutil.rmtree(home / windows_python.SITE_PACKAGES / package, ignore_errors=True)
        windows_python.supply_complex_functions(home)

        python = home / "python.exe"
        options = ["--quiet", "--no-index", "--no-deps", "--force-reinstall"]
        wine.run(python, "-m", "pip", "install", *options, wheel.name, cwd=wheel.parent)
        wine.run(python, "examples/quickstart.py", cwd=ROOT)
        tests = ["-n", "auto"] if arguments.slow else QUICK_TESTS
        wine.run(python, "-m", "pytest", "-q", *tests, *for_pytest, cwd=ROOT)


if __name__ == "__main__":
    main()
