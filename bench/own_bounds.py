"""Draws that each have bounds of their own, and the probability between two points."""

import itertools
from functools import partial

import numpy as np

import tailtiles as tt
from compiled import cython_walk
from peers import optional, stats
from timing import OUT, RNG, UNIFORM, Job, N, peak_bytes, race, repeated, table

FEW = 20_000  # elements, for what takes microseconds each
LAW = tt.Stable(1.5, 0.3)


def _cases() -> dict[str, tuple[partial, dict[str, np.ndarray]]]:
    low, far = RNG.normal(0, 3, N), 10 ** RNG.uniform(0, 30, N)
    both = {"low": low, "high": low + RNG.exponential(2, N)}
    stable, spiked = partial(tt.stable, 1.5, 0.3), partial(tt.stable, 0.3, 0.3)
    return {
        "own `loc`, above one `low`": (partial(stable, low=1), {"loc": low}),
        "own `low` near the bulk": (stable, {"low": low}),
        "both bounds": (stable, both),
        "own `low` from 1 to 1e30": (stable, {"low": far}),
        "own `loc`, `scale` and bounds, in S0": (
            partial(stable, parameterization="S0"),
            both | {"loc": RNG.normal(size=N), "scale": RNG.uniform(0.5, 2, N)},
        ),
        "Mittag-Leffler, own `low`": (partial(tt.mittag_leffler, 0.8), {"low": abs(low)}),
        "alpha = 0.3, own `low`": (spiked, {"low": low}),
        "alpha = 0.3, both bounds": (spiked, both),
        "intervals 1e-9 wide": (stable, {"low": low, "high": low + 1e-9}),
        "normal, own `low` out to 40 sigma": (
            partial(tt.stable, 2, scale=0.5**0.5),
            {"low": RNG.uniform(0, 40, N)},
        ),
        "own `low` from 1e100 to 1e300": (stable, {"low": 10 ** RNG.uniform(100, 300, FEW)}),
    }


def arrays() -> None:
    """The checks of the arguments are included."""
    jobs: dict[str, Job | None] = {}
    for name, (function, own) in (cases := _cases()).items():
        few, count = {key: x[:FEW] for key, x in own.items()}, len(next(iter(own.values())))
        call = partial(function, **own, rng=RNG, method="staircase", out=OUT[:count])
        jobs[name + "staircase"] = Job(call, count)
        jobs[name + "tiles"] = Job(partial(function, **few, rng=RNG), FEW)
    low, high = (x[:FEW] for x in cases["both bounds"][1].values())
    jobs["truncnorm"] = stats and Job(lambda: stats.truncnorm.rvs(low, high, random_state=RNG), FEW)
    ns = race(jobs, 9)
    rows = [(k, *(ns[k + m] / ns[UNIFORM] for m in ("staircase", "tiles"))) for k in cases]
    rows.append(("SciPy's `truncnorm.rvs`, both bounds", ns["truncnorm"] / ns[UNIFORM], ""))
    table("Own bounds, over `Generator.random`", ("elements", "staircase", "tiles"), rows)


def set_up() -> None:
    """Each call has a new alpha, as in a sampler that moves it."""
    rows, low = [], RNG.normal(0, 3, FEW)
    for alpha, beta in (1.5, 0.3), (1.5, 0), (1.95, 1), (2, 0), (0.75, 1), (0.3, 0.3), (0.8, None):
        make = tt.MittagLeffler if beta is None else partial(tt.Stable, beta=beta)
        # At alpha = 2, beta makes no difference to the law, and still makes a new table.
        laws = (
            tt.Stable(2, 1e-9 * k) if alpha == 2 else make(alpha - 1e-9 * k)
            for k in itertools.count(1)
        )
        law, own = make(alpha), abs(low)
        jobs = {
            m: Job(lambda m=m, laws=laws: next(laws).sampler(m), 1e6)
            for m in ("staircase", "ziggurat")
        }
        jobs["tiles"] = Job(partial(law.sample, low=own, rng=RNG), FEW)
        ns = race(jobs, 9)
        pays = 1e6 * ns["staircase"] / ns["tiles"]
        name = f"MittagLeffler({alpha})" if beta is None else f"Stable({alpha}, {beta})"
        rows.append((name, ns["staircase"], ns["staircase"] / ns["ziggurat"], pays))
    header = "law", "set-up, ms", "over the Ziggurat's", "elements from which it beats the tiles"
    table("A staircase's set-up", header, rows)
    peaks = []
    for count in N, 10 * N:
        low, out = np.ones(count, np.float32), np.empty(count)
        peak = peak_bytes(partial(LAW.sample, low=low, out=out, rng=RNG, method="staircase"))
        peaks.append((f"{count:,}", peak / 1e6))
    table("A staircase's extra memory", ("elements", "MB"), peaks)


def _given(sampler: tt.Sampler, rng: np.random.Generator, low: np.ndarray) -> float:
    total = 0.0
    for bound in low:
        total += sampler.draw(rng, bound, bound + 2)
    return total


def _confined(sampler: tt.Sampler, rng: np.random.Generator, steps: int) -> float:
    x = 0.0
    for _ in range(steps):
        x += sampler.draw(rng, -1 - x, 1 - x)
    return x


def single() -> None:
    """One draw at a time, each with new bounds."""
    sampler, jumps = LAW.sampler("staircase"), tt.Stable(1.2, scale=0.01).sampler("staircase")
    low, calls = RNG.normal(0, 3, N), 10**4
    bounds = itertools.cycle(low[:calls].tolist())
    python = {
        "`sampler.draw(rng, low)`": lambda: sampler.draw(RNG, next(bounds)),
        "`law.sample(low=)`": lambda: LAW.sample(low=next(bounds), rng=RNG, method="staircase"),
        "`tt.stable(1.5, 0.3, low=)`": lambda: tt.stable(
            1.5, 0.3, low=next(bounds), rng=RNG, method="staircase"
        ),
    }
    compiled = {}
    if (numba := optional("numba")) and optional("Cython"):
        walk = cython_walk()
        compiled = {
            "Numba, bounds from an array": Job(partial(numba.njit(_given), sampler, RNG, low)),
            "Cython, bounds from an array": Job(partial(walk.within, sampler, RNG, low, 2)),
            "Numba, bounds from the last draw": Job(partial(numba.njit(_confined), jumps, RNG, N)),
            "Cython, bounds from the last draw": Job(partial(walk.confined, jumps, RNG, N)),
        }
    jobs = {name: repeated(call, calls) for name, call in python.items()}
    ns = race(jobs | compiled | {"normal": repeated(lambda: RNG.normal(), calls)}, 9)
    rows = [(name, ns[name] / ns[UNIFORM], "`Generator.random`") for name in compiled]
    rows += [(name, ns[name] / ns["normal"], "`Generator.normal()`") for name in python]
    table("One draw with new bounds", ("call", "ratio", "over"), rows)


def pairs() -> None:
    """cdf(x, y), once the polynomials are built."""
    x, far = RNG.normal(0, 3, N), 10 ** RNG.uniform(0, 30, N)
    cases = {
        "1 apart, near the bulk": (x, x + 1),
        "from x to 2x, out to 1e30": (far, 2 * far),
        "1e-9 apart": (x, x + 1e-9),
    }
    ns = race({name: Job(partial(LAW.cdf, *pair)) for name, pair in cases.items()}, 7)
    rows = [(name, ns[name] / ns[UNIFORM]) for name in cases]
    table("`cdf(x, y)` at a million pairs", ("pairs", "over `Generator.random`"), rows)
