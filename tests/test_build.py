"""The builder's flags, through a real pip install."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.compiler]  # each builds the project
ROOT = Path(__file__).resolve().parents[1]
CHECK = """
import sys
sys.meta_path[:] = [finder for finder in sys.meta_path if "Mesonpy" not in type(finder).__name__]
sys.path.insert(0, {folder!r})
import tailtiles as tt
from test_streams import STREAMS, hashes
assert tt.__file__.startswith({folder!r})
pinned = all(hashes(case).items() <= case.items() for case in STREAMS)
print(tt.Stable(1.5).cdf(1), sys.float_info.min / 2 * 2 == sys.float_info.min, pinned)
"""


def install(folder, **flags):
    command = [sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder, ROOT]
    return subprocess.run(command, env=os.environ | flags, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    "flags",
    [
        {"CFLAGS": "-Ofast -ffast-math -march=native -ffp-contract=fast", "LDFLAGS": "-Ofast"},
        {"CFLAGS": "-O3 -ffast-math"},
        {"LDFLAGS": "-ffast-math -funsafe-math-optimizations"},
        {"CFLAGS": "-O2 -flto -fassociative-math -ffinite-math-only"},
        {"CC": "clang", "CFLAGS": "-Ofast -march=native"},
    ],
    ids=str,
)
def test_fast_math_is_undone(flags, tmp_path, run_python):
    done = install(tmp_path, **flags)
    assert done.returncode == 0, done.stderr
    assert run_python(CHECK.format(folder=str(tmp_path))) == "0.7563420243992705 True True"


@pytest.mark.parametrize(
    "flags",
    [{"CFLAGS": "-mfpmath=387"}, {"CFLAGS": "-fsingle-precision-constant"}, {"LDFLAGS": "-mpc32"}],
    ids=str,
)
def test_what_cannot_be_undone_stops_the_build(flags, tmp_path):
    done = install(tmp_path, CC="gcc", **flags)
    assert done.returncode
    assert "fast-math" in done.stderr and "out of CFLAGS" in done.stderr


@pytest.mark.posix
def test_another_compiler_is_refused_with_advice(tmp_path):
    other = tmp_path / "cc"
    other.write_text(
        '#!/bin/sh\n[ "$1" = --version ] && echo "nvc 24.1-0 NVIDIA Compilers and Tools" && exit\n'
        'exec gcc "$@"\n',
        encoding="utf-8",
    )
    other.chmod(0o755)
    done = install(tmp_path / "target", CC=str(other))
    assert done.returncode
    assert "cannot keep its arithmetic exact" in done.stderr and "gcc or clang" in done.stderr
