"""Our own costs, each as a ratio within one run."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import tailtiles as tt
from peers import stats
from timing import OUT, RNG, UNIFORM, Job, N, drawing, race, repeated, table

LAWS = {
    "Stable(1.8), X < -1": tt.Stable(1.8).truncate(high=-1),
    "Stable(1.8), X > 1e30": tt.Stable(1.8).truncate(low=1e30),
    "Stable(2), X < -1000": tt.Stable(2).truncate(high=-1000),
    "Stable(1.5, 0.5)": tt.Stable(1.5, 0.5),
    "Stable(0.8, 0.5)": tt.Stable(0.8, 0.5),
    "Stable(0.3)": tt.Stable(0.3),
    "Stable(1, 0.5)": tt.Stable(1, 0.5),
    "Stable(1 + 1e-9, 0.5) in S0": tt.Stable(1 + 1e-9, 0.5, parameterization="S0"),
    "MittagLeffler(0.9), T > 600": tt.MittagLeffler(0.9).truncate(low=600),
    "Stable(1.8) on [1, 1 + 1e-9], sheared": tt.Stable(1.8).truncate(1, 1 + 1e-9),
    "MittagLeffler(0.9) on [1, 2], sheared": tt.MittagLeffler(0.9).truncate(1, 2),
}
METHODS = "tiles", "ziggurat"


def draws() -> None:
    """The cost of a draw."""
    ns = race({name + m: drawing(law, m) for name, law in LAWS.items() for m in METHODS})
    rows = [(name, *(ns[name + m] / ns[UNIFORM] for m in METHODS)) for name in LAWS]
    table(f"A draw, over `random` ({ns[UNIFORM]:.2f} ns)", ("law", "tiles", "Ziggurat"), rows)


def _reference_laws(most_intervals: int) -> list[Any]:
    lines = (
        (Path(__file__).parents[1] / "tests" / "data" / "regions.jsonl").read_text().splitlines()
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
def peak(): return int([l for l in open('/proc/self/status') if 'VmHWM' in l][0].split()[1])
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


def functions() -> None:
    """The distribution functions, on a law without tables."""
    law, x, q = (
        tt.Stable(1.5, 0.5),
        np.array([-6, -1, 0.3, 2, 30]),
        np.array([1e-3, 0.1, 0.4, 0.8, 0.99]),
    )
    tail = law.truncate(low=10)
    jobs: dict[str, Job | None] = {}
    for name, few in ("pdf", x), ("cdf", x), ("ppf", q):
        many = {
            whose: RNG.random(N) if name == "ppf" else whose.sample(N, rng=RNG)
            for whose in (law, tail)
        }
        jobs[name] = repeated(
            lambda f=name, few=few: getattr(tt.Stable(1.5, 0.5), f)(few), 20, len(few)
        )
        jobs[f"SciPy {name}"] = stats and Job(
            lambda f=name, few=few: getattr(stats.levy_stable, f)(few, 1.5, 0.5), len(few)
        )
        for key, whose in ("whole", law), ("tail", tail):
            jobs[f"{key} {name}"] = Job(
                lambda f=name, w=whose, y=many[whose]: getattr(w.truncate(), f)(y)
            )
    ns = race(jobs, 5)
    rows = [
        (
            f,
            ns[f] / 1e3,
            ns["SciPy ppf" if f == "ppf" else "SciPy pdf"] / ns[f],
            ns[f"whole {f}"] / ns[UNIFORM],
            ns[f"tail {f}"] / ns[UNIFORM],
        )
        for f in ("pdf", "cdf", "ppf")
    ]
    header = (
        "function",
        "5 points, µs each",
        "SciPy's `pdf` or `ppf` over that",
        "1e6 points, over `random`",
        "the same on X > 10",
    )
    table("Distribution functions of Stable(1.5, 0.5)", header, rows)


def pipelines() -> None:
    """Arrays of parameters, and single draws."""
    n, law = 10**5, tt.Stable(1.8).truncate(high=-12)
    alpha, beta, loc = RNG.uniform(0.5, 2, n), RNG.uniform(-1, 1, n), RNG.normal(size=n)
    low, far = RNG.normal(0, 3, n), 10 ** RNG.uniform(0, 30, n)
    high = low + RNG.exponential(2, n)
    truncnorm, rvs, normal = "`truncnorm.rvs`", "`levy_stable.rvs`", "`Generator.normal()`"
    ours = {
        "own `loc`, `low` and `high`": (
            Job(lambda: tt.stable(1.5, 0.5, loc=loc, low=low, high=high, rng=RNG), n),
            truncnorm,
        ),
        "own `low`, from 1 to 1e30": (
            Job(lambda: tt.stable(1.5, 0.5, low=far, rng=RNG), n),
            truncnorm,
        ),
        "own `alpha`, `beta`, `low` and `high`": (
            Job(lambda: tt.stable(alpha, beta, low=low, high=high, rng=RNG), n),
            truncnorm,
        ),
        "own `alpha` and `beta`, whole laws": (
            Job(lambda: tt.stable(alpha, beta, rng=RNG), n),
            rvs,
        ),
        "`law.sample(rng=rng)`": (repeated(lambda: law.sample(rng=RNG), 10**4), normal),
        '`law.sample(rng=rng, method="ziggurat")`': (
            repeated(lambda: law.sample(rng=RNG, method="ziggurat"), 10**4),
            normal,
        ),
        "`tt.stable(1.8, high=-12, rng=rng)`": (
            repeated(lambda: tt.stable(1.8, high=-12, rng=RNG), 10**4),
            normal,
        ),
    }
    theirs = {
        truncnorm: stats and Job(lambda: stats.truncnorm.rvs(low, high, random_state=RNG), n),
        rvs: stats and Job(lambda: stats.levy_stable.rvs(alpha, beta, random_state=RNG), n),
        normal: repeated(lambda: RNG.normal(), 10**4),
    }
    ns = race({name: job for name, (job, _) in ours.items()} | theirs, 7)
    rows = [(name, ns[name], peer, ns[name] / ns[peer]) for name, (_, peer) in ours.items()]
    table("Arrays of parameters, and single draws", ("call", "ns a draw", "beside", "ratio"), rows)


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
        (k.__name__, *(ns[k.__name__ + m] / ns[UNIFORM] for m in ("", *METHODS))) for k in kinds
    ]
    table(
        "Bit generators, over PCG64's `random`",
        ("generator", "`random`: one word", "tiles: two words", "Ziggurat: one word"),
        rows,
    )
