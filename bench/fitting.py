"""Fits, with their standard errors."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import tailtiles as tt
from peers import levy
from timing import Job, peak_bytes, race, table

SHAPES = (1.7, 0.3), (1.1, -0.5), (0.7, 1), (0.3, 0), (2, 0)
MORE_SHAPES = (1.9, 0), (1.5, 0), (1.3, 1), (1, 0.3), (0.8, -0.5), (0.5, 0)
SIZES, SEEDS = (60, 250, 2000), range(1, 6)


def _costs(
    x: np.ndarray, rounds: int, peer: Job | None = None, **region: float
) -> tuple[float, ...]:
    """In seconds, over one `logpdf` of the fitted law made anew, and the peer's time over ours."""
    law = tt.Stable.fit(x, **region).truncated
    jobs = {
        "fit": Job(partial(tt.Stable.fit, x, **region), 1e9),
        "logpdf": Job(lambda: law.truncate().logpdf(x), 1e9),
        "peer": peer,
    }
    seconds = race(jobs, rounds)
    return seconds["fit"], seconds["fit"] / seconds["logpdf"], seconds["peer"] / seconds["fit"]


def _fit_each(fit: Callable[[np.ndarray], object], samples: list[np.ndarray]) -> None:
    with warnings.catch_warnings(action="ignore"):
        for x in samples:
            fit(x)


def _beside_students_t() -> None:
    """The cost of a fit varies from sample to sample, so each figure is that of several."""
    rows = []
    for shape in sorted(SHAPES + MORE_SHAPES, reverse=True):
        row: list[object] = [f"Stable{shape}"]
        for n in SIZES:
            samples = [tt.Stable(*shape).sample(n, rng=seed) for seed in SEEDS]
            fits = {"ours": tt.Stable.fit, "t": stats.t.fit}
            jobs = {k: Job(partial(_fit_each, fit, samples), len(SEEDS)) for k, fit in fits.items()}
            times = race(jobs, 3)
            row += [times["ours"] / 1e6, times["ours"] / times["t"]]
        rows.append(row)
    header = ["data", *(cell for n in SIZES for cell in (f"{n:,} points: ms", "over `t.fit`"))]
    table("A fit of four parameters, beside `scipy.stats.t.fit` on the same data", header, rows)


def whole() -> None:
    """All four parameters."""
    _beside_students_t()
    rows = []
    for shape in SHAPES:
        samples = [tt.Stable(*shape).sample(n, rng=1) for n in (2000, 10**5, 10**6)]
        has_peer = levy and shape[0] > 0.5  # the least alpha that it fits
        peer = Job(partial(levy.fit, samples[0]), 1e9) if has_peer else None
        short, *long = _costs(samples[0], 3, peer), *(_costs(x, 3) for x in samples[1:])
        rows.append((f"Stable{shape}", *short, *(ratio for _, ratio, _ in long)))
    header = (
        "data",
        "2,000: seconds",
        "over `logpdf`",
        "`levy-stable`, over ours",
        "1e5: over `logpdf`",
        "1e6: over `logpdf`",
    )
    table("A fit of four parameters", header, rows)


def _thresholds() -> None:
    """A threshold for each of 1e5 points, over one for them all."""
    rng, n, rows = np.random.default_rng(1), 10**5, []
    for law, least, most in (tt.Stable(1.5, 0.5), -3, 0), (tt.MittagLeffler(0.7), 0, 2):
        low, middle = rng.uniform(least, most, n), (least + most) / 2
        own = {"`low`": {"low": low}, "both": {"low": low, "high": rng.uniform(5, 25, n)}}
        shared = {"`low`": {"low": middle}, "both": {"low": middle, "high": 15.0}}
        for sides in own:
            jobs = {}
            for name, bounds in ("one", shared[sides]), ("each", own[sides]):
                levels = law.cdf(bounds["low"]), law.cdf(bounds.get("high", np.inf))
                x = law.ppf(rng.uniform(*levels, n))
                jobs[name] = Job(partial(type(law).fit, x, **bounds), 1e9)
            seconds = race(jobs, 3)
            memory = peak_bytes(jobs["each"].call) / (x.nbytes * (1 + len(own[sides])))
            ratio = seconds["each"] / seconds["one"]
            rows.append((type(law).__name__, sides, seconds["each"], ratio, memory))
    header = "law", "arrays", "seconds", "over scalar bounds", "peak memory, over data and bounds"
    table("Bounds for each of 100,000 points", header, rows)


def others() -> None:
    """Truncation, an interval, bounds for each point, and memory."""
    law, rows = tt.Stable(1.5, 0.5), []
    for n in 2000, 10**5:
        costs = _costs(law.truncate(low=-1.5).sample(n, rng=1), 5, low=-1.5)
        rows.append((f"{n:,} points above -1.5", *costs[:2]))
    x = law.sample(2000, rng=1)
    fit = tt.Stable.fit(x)
    jobs = {"interval": partial(fit.interval, "alpha"), "logpdf": lambda: law.truncate().logpdf(x)}
    seconds = race({name: Job(call, 1e9) for name, call in jobs.items()}, 3)
    ratio = seconds["interval"] / seconds["logpdf"]
    rows.append(('`interval("alpha")` of 2,000 points', seconds["interval"], ratio))
    table("Other fits of Stable(1.5, 0.5)", ("", "seconds", "over `logpdf`"), rows)
    _thresholds()
    x = law.sample(10**6, rng=1)
    peak = peak_bytes(partial(tt.Stable.fit, x)) / x.nbytes
    print(f"\nThe arrays of a fit of 1e6 points peak at {peak:.1f} times the data.")
