"""The ways in which the core is built without meson, for portability.py and vectorised.py."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
CORE = ROOT / "src" / "core"
SOURCES = sorted(set(CORE.rglob("*.c")) - set(CORE.glob("check/*")))
ON_EACH_PATH = sorted([*CORE.glob("kernels/*.c"), *CORE.glob("words/bulk/*.c")])
LONGEST_LOOPS = [CORE / "kernels" / "candidates.c", CORE / "words" / "bulk" / "pcg.c"]
EXACT = ["-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
WARNINGS = ["-Wall", "-Wextra", "-Wshadow", "-Wpedantic", "-Werror"]
FLAGS = ["-std=c11", *EXACT, *WARNINGS, f"-I{CORE}", f"-isystem{np.get_include()}"]
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-DTT_BUILD_AVX2"]
AVX512 = [
    *("-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mprefer-vector-width=512"),
    *("-DTT_BUILD_AVX512", *AVX2),
]
# As in meson.build and src/core/meson.build.
TUNING = [
    *("-fno-thread-jumps", "-fno-tree-loop-distribute-patterns", "-funroll-loops"),
    *("--param=max-unroll-times=2", "-fschedule-insns", "-fsched-pressure"),
]
MINGW = "x86_64-w64-mingw32-gcc"
UNALIGNED = "-Wa,-muse-unaligned-vector-move"
SANITIZE = ["-g", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
ALL, UP_TO_AVX2, BASELINE = (("baseline", "avx2", "avx512")[:count] for count in (3, 2, 1))
ZIG = [sys.executable, "-m", "ziglang", "cc", "-O3", "-target"]


class Build(NamedTuple):
    """A compiler with its flags, and what runs its programs, if anything here can."""

    compiler: list[str]
    instructions: tuple[str, ...]
    runner: list[str] | None
    tuning: tuple[str, ...] = ()  # for the kernels
    starves: bool = False  # its allocations can be made to fail


BUILDS = {
    "gcc": Build(["gcc", "-O3"], ALL, [], (*TUNING,)),
    "clang": Build(["clang", "-O3"], ALL, []),
    "sanitizers": Build(["clang", "-O1", *SANITIZE, "-DSTARVE"], ALL, [], starves=True),
    "arm64": Build(
        ["aarch64-linux-gnu-gcc", "-O3", "-static"], BASELINE, ["qemu-aarch64"], (*TUNING,)
    ),
    "windows": Build([MINGW, "-O3", UNALIGNED], UP_TO_AVX2, ["wine"], (*TUNING,)),
    "macos-arm64": Build([*ZIG, "aarch64-macos"], BASELINE, None),
    "macos-x86-64": Build([*ZIG, "x86_64-macos"], UP_TO_AVX2, None),
}


def make(build: Build, program: Path) -> None:
    """Compile and link the core and the driver."""
    defines = [f"-DTT_HAVE_{name.upper()}" for name in build.instructions]
    jobs = [(source, defines) for source in [*SOURCES, ROOT / "tools" / "driver.c"]]
    for name, sources, flags in ("avx2", ON_EACH_PATH, AVX2), ("avx512", LONGEST_LOOPS, AVX512):
        jobs += [(source, defines + flags) for source in sources if name in build.instructions]
    objects = [program.with_suffix(f".{index}.o") for index in range(len(jobs))]
    commands = [
        [
            *build.compiler,
            *FLAGS,
            *more,
            *build.tuning * (source in ON_EACH_PATH),
            "-c",
            source,
            "-o",
            to,
        ]
        for (source, more), to in zip(jobs, objects, strict=True)
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(subprocess.check_call, commands))
    wrap = ["-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc"] * build.starves
    subprocess.check_call([*build.compiler, *objects, *wrap, "-lm", "-o", program])
