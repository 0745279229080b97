"""Fits, with their standard errors."""

import tracemalloc
from functools import partial

import numpy as np

import tailtiles as tt
from peers import levy
from timing import Job, race, table

SHAPES = (1.7, 0.3), (1.1, -0.5), (0.7, 1), (0.3, 0), (2, 0)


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


def whole() -> None:
    """All four parameters."""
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


def others() -> None:
    """Truncation, an interval, and memory."""
    law, rows = tt.Stable(1.5, 0.5), []
    for n in 2000, 10**5:
        costs = _costs(law.truncate(low=-1.5).sample(n, rng=1), 1, low=-1.5)
        rows.append((f"{n:,} points above -1.5", *costs[:2]))
    x = law.sample(2000, rng=1)
    fit = tt.Stable.fit(x)
    jobs = {"interval": partial(fit.interval, "alpha"), "logpdf": lambda: law.truncate().logpdf(x)}
    seconds = race({name: Job(call, 1e9) for name, call in jobs.items()}, 3)
    rows.append(
        (
            '`interval("alpha")` of 2,000 points',
            seconds["interval"],
            seconds["interval"] / seconds["logpdf"],
        )
    )
    table("Other fits of Stable(1.5, 0.5)", ("", "seconds", "over `logpdf`"), rows)
    x = law.sample(10**6, rng=1)
    tracemalloc.start()
    tt.Stable.fit(x)
    peak = tracemalloc.get_traced_memory()[1] / x.nbytes
    tracemalloc.stop()
    print(f"\nThe arrays of a fit of 1e6 points peak at {peak:.1f} times the data.")
