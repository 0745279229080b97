"""Interleaved timing, peak memory, and tables of the results."""

import platform
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import tailtiles as tt

N = 10**6
RNG, OUT = np.random.default_rng(1), np.zeros(N)
UNIFORM = "Generator.random"
METHODS = "tiles", "ziggurat"


class Job(NamedTuple):
    """A call, and the number of draws, points or calls that it stands for."""

    call: Callable[[], object]
    count: float = N


def race(jobs: dict[str, Job | None], rounds: int = 15) -> dict[str, float]:
    """Median nanoseconds for each unit. Every round runs each job in turn, and a uniform fill.

    A job of None is a peer that is not installed: its time is NaN.
    """
    present = {UNIFORM: Job(lambda: RNG.random(out=OUT))} | {
        k: job for k, job in jobs.items() if job
    }
    times: dict[str, list[float]] = {name: [] for name in present}
    for _ in range(1 + rounds):
        for name, job in present.items():
            start = time.perf_counter_ns()
            job.call()
            times[name].append((time.perf_counter_ns() - start) / job.count)
    return {
        name: statistics.median(times[name][1:]) if name in times else np.nan
        for name in [UNIFORM, *jobs]
    }


def drawing(
    law: tt.Stable | tt.MittagLeffler, method: str = "tiles", rng: np.random.Generator = RNG
) -> Job:
    """A million draws into an array that exists."""
    return Job(lambda: law.sample(out=OUT, rng=rng, method=method))


def repeated(call: Callable[[], object], count: int, each: float = 1) -> Job:
    """Many calls of something quick."""

    def run() -> None:
        for _ in range(count):
            call()

    return Job(run, count * each)


def peak_bytes(call: Callable[[], object]) -> int:
    """The most that Python and NumPy hold at once during the call, beyond what they held before."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if np.isnan(value):
        return "skipped"
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:#.3g}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    lines = [header, ["---"] * len(header), *([_cell(value) for value in row] for row in rows)]
    print(f"\n### {title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def hardware() -> str:
    """What the figures were measured on."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text("utf-8").splitlines() if info.exists() else []
    cpu = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    name = f"{cpu.get('model name', platform.processor())} (family {cpu.get('cpu family', '?')})"
    return (
        f"{name}, {tt.simd_path()} path, Python {platform.python_version()}, NumPy {np.__version__}"
    )
