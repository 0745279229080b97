"""The costs of drawing from one law, each as a ratio within one run."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import tailtiles as tt
from timing import METHODS, OUT, RNG, UNIFORM, Job, N, drawing, race, table

LAWS = {
    "Stable(1.8), X < -1": tt.Stable(1.8).truncate(high=-1),
    "Stable(1.8), X > 1e30": tt.Stable(1.8).truncate(low=1e30),
    "Stable(2), X < -1000": tt.Stable(2).truncate(high=-1000),
    "Stable(1.7) on [-50, 50]": tt.Stable(1.7).truncate(-50, 50),
    "Stable(1.5, 0.5)": tt.Stable(1.5, 0.5),
    "Stable(0.8, 0.5)": tt.Stable(0.8, 0.5),
    "Stable(0.3)": tt.Stable(0.3),
    "Stable(1, 0.5)": tt.Stable(1, 0.5),
    "Stable(1 + 1e-9, 0.5) in S0": tt.Stable(1 + 1e-9, 0.5, parameterization="S0"),
    "MittagLeffler(0.9), T > 600": tt.MittagLeffler(0.9).truncate(low=600),
    "Stable(1.8) on [1, 1 + 1e-9], sheared": tt.Stable(1.8).truncate(1, 1 + 1e-9),
    "MittagLeffler(0.9) on [1, 2], sheared": tt.MittagLeffler(0.9).truncate(1, 2),
}


def laws() -> None:
    """The cost of a draw."""
    ns = race({name + m: drawing(law, m) for name, law in LAWS.items() for m in METHODS})
    rows = [(name, *(ns[name + m] / ns[UNIFORM] for m in METHODS)) for name in LAWS]
    table(f"A draw, over `random` ({ns[UNIFORM]:.2f} ns)", ("law", "tiles", "Ziggurat"), rows)


def _reference_laws(most_intervals: int) -> list[Any]:
    lines = (
        (Path(__file__).parents[1] / "tests" / "data" / "regions.jsonl")
        .read_text("utf-8")
        .splitlines()
    )
    kinds = {"stable": tt.Stable, "mittag_leffler": tt.MittagLeffler}
    rows = [row for row in map(json.loads, lines) if len(row["intervals"]) <= most_intervals]
    return [kinds[row["law"]](**row["params"]).truncate(intervals=row["intervals"]) for row in rows]


def set_up() -> None:
    """From a law without tables to its first draw."""
    rows = []
    for method, most_intervals in ("tiles", 1), ("ziggurat", 2):
        laws = _reference_laws(most_intervals)
        ns = race(
            {
                repr(law): Job(
                    lambda law=law, m=method: law.truncate().sample(rng=RNG, method=m), 1
                )
                for law in laws
            },
            5,
        )
        uniform = ns.pop(UNIFORM)
        typical, worst = float(np.median([*ns.values()])), max(ns.values())
        rows.append((method, typical / 1e3, worst / 1e3, typical / uniform))
    table(
        "Set-up, over the reference regions",
        ("method", "median, µs", "worst, µs", "median, in uniforms"),
        rows,
    )


def memory() -> None:
    """The peak of resident memory beyond the output, in a fresh interpreter."""
    source = """
import sys, numpy as np, tailtiles as tt
def status(): return open('/proc/self/status', encoding='utf-8')
def peak(): return int([l for l in status() if 'VmHWM' in l][0].split()[1])
out = np.ones(int(sys.argv[1]))
low = eval(sys.argv[3])
tt.stable(1.5, low=[0], size=999, rng=1), tt.stable(1.5, low=0, size=999, rng=1)  # the code's pages
before = peak()
tt.stable(1.8, low=low, out=out, rng=1, method=sys.argv[2])
print(peak() - before)
"""
    calls = {
        "tiles": ("tiles", "12"),
        "ziggurat": ("ziggurat", "12"),
        "array bounds": ("tiles", "np.ones(len(out), 'f')"),
    }
    rows = []
    for name, arguments in calls.items() if sys.platform == "linux" else ():
        for size in (10**4, 10**6) if "array" in name else (10**4, 10**8):
            kib = int(
                subprocess.check_output([sys.executable, "-c", source, str(size), *arguments])
            )
            rows.append((name, f"{size:.0e}", kib, 1024 * kib / (8 * size)))
    table(
        "Memory beyond the output, for one interval",
        ("call", "draws", "KiB", "over the output"),
        rows,
    )


def threads() -> None:
    """Two threads with spawned generators, over one."""
    law, rngs, outs = (
        tt.Stable(1.8).truncate(high=-12),
        RNG.spawn(2),
        [np.zeros(4 * N), np.zeros(4 * N)],
    )
    jobs: dict[str, Job | None] = {}
    with ThreadPoolExecutor(2) as pool:
        for method in METHODS:

            def fill(k: int, method: str = method) -> None:
                law.sample(out=outs[k], rng=rngs[k], method=method)

            jobs[method] = Job(lambda fill=fill: [fill(0), fill(1)])
            jobs[method + "2"] = Job(lambda fill=fill: list(pool.map(fill, (0, 1))))
        ns = race(jobs, 9)
    table("Two threads", ("method", "speed-up"), [(m, ns[m] / ns[m + "2"]) for m in METHODS])


def generators() -> None:
    """Each bit generator's floor, and the cost above it."""
    kinds = (
        np.random.PCG64,
        np.random.PCG64DXSM,
        np.random.SFC64,
        np.random.Philox,
        np.random.MT19937,
        tt.SHR3,
    )
    law, jobs = tt.Stable(1.8).truncate(high=-12), {}
    for kind in kinds:
        rng = np.random.Generator(kind(1))
        jobs[kind.__name__] = Job(lambda rng=rng: rng.random(out=OUT))
        jobs |= {kind.__name__ + m: drawing(law, m, rng) for m in METHODS}
    ns = race(jobs)
    rows = [
        (name, ns[name] / ns[UNIFORM], *(ns[name + m] / ns[name] for m in METHODS))
        for name in (kind.__name__ for kind in kinds)
    ]
    header = "generator", "its `random`, over PCG64's", "tiles, over its `random`", "Ziggurat"
    table("Bit generators", header, rows)
