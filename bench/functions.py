"""The distribution functions and the moments."""

from functools import partial

import numpy as np

import tailtiles as tt
from peers import inversion, stats
from timing import RNG, UNIFORM, Job, N, race, repeated, table

LAWS = {
    "Stable(1.5, 0.5)": tt.Stable(1.5, 0.5),
    "Stable(1.8), X < -12": tt.Stable(1.8).truncate(high=-12),
    "Stable(1.1) on [-50, 50]": tt.Stable(1.1).truncate(-50, 50),
    "MittagLeffler(0.8)": tt.MittagLeffler(0.8),
}
NAMES = "logpdf", "cdf", "ppf", "isf"
SHORT = 1000


def _anew(law: tt.Stable, name: str, *arguments: np.ndarray) -> object:
    return getattr(law.truncate(), name)(*arguments)


def arrays() -> None:
    """A million points on a new law, and a thousand on one that has seen them."""
    rows, q = [], RNG.random(N)
    for label, law in LAWS.items():
        x = law.sample(N, rng=RNG)
        jobs = {
            "long": Job(lambda: RNG.random(N)),
            "short": repeated(lambda: RNG.random(SHORT), 200),
        }
        for name, points in zip(NAMES, (x, x, q, q), strict=True):
            jobs[f"long {name}"] = Job(partial(_anew, law, name, points))
            jobs[f"short {name}"] = repeated(partial(getattr(law, name), points[:SHORT]), 200)
        ns = race(jobs, 9)
        for size, shown in ("long", "1e6, new law"), ("short", "1,000, again"):
            rows.append((label, shown, *(ns[f"{size} {name}"] / ns[size] for name in NAMES)))
    header = "law", "points", *(f"`{name}`" for name in NAMES)
    table("Distribution functions, over `random` for as many points", header, rows)


def points() -> None:
    """Five points on a new law, beside SciPy."""
    x, q = np.array([-6, -1, 0.3, 2, 30]), np.array([1e-3, 0.1, 0.4, 0.8, 0.99])
    arguments, law, jobs = {"pdf": x, "cdf": x, "ppf": q}, tt.Stable(1.5, 0.5), {}
    for name, few in arguments.items():
        jobs[name] = repeated(partial(_anew, law, name, few), 20, len(few))
        jobs[f"SciPy {name}"] = stats and Job(
            partial(getattr(stats.levy_stable, name), few, 1.5, 0.5), len(few)
        )
    ns = race(jobs, 5)
    rows = [(f"`{name}`", ns[name] / 1e3, ns[f"SciPy {name}"] / ns[name]) for name in arguments]
    table("Five points of Stable(1.5, 0.5)", ("function", "µs each", "SciPy's, over that"), rows)


def quantiles() -> None:
    """Beside SciPy's polynomial inverse, which is given our density."""
    law, q = tt.Stable(1.8).truncate(low=12), RNG.random(N)
    tails = np.geomspace(1e-12, 0.5, 2000)
    makers = {"`ppf`": law.truncate}
    if stats:
        makers["`NumericalInversePolynomial`"] = partial(inversion, law.pdf, 12, np.inf)
    rows = []
    for name, make in makers.items():
        inverse = make()
        jobs = {"new": Job(lambda make=make: make().ppf(q)), "again": Job(partial(inverse.ppf, q))}
        ns = race(jobs, 3)
        error = abs(law.cdf(inverse.ppf(q)) - q).max()
        in_tail = abs(law.sf(inverse.ppf(1 - tails)) / (1 - (1 - tails)) - 1).max()
        rows.append(
            (name, *(ns[job] / ns[UNIFORM] for job in jobs), f"{error:.0e}", f"{in_tail:.0e}")
        )
    header = (
        "",
        "with its set-up",
        "without",
        "worst error in q",
        "worst relative error, tails to 1e-12",
    )
    table("1e6 quantiles of Stable(1.8) on X > 12, over `random`", header, rows)


def moments() -> None:
    """On a new law."""
    laws = {
        "Stable(1.8), X < -12": (tt.Stable(1.8).truncate(high=-12), "mean"),
        "Stable(1.5, 0.5) on [-3, 10]": (tt.Stable(1.5, 0.5).truncate(-3, 10), "var"),
        "Stable(1) on [-1e30, 1e30]": (tt.Stable(1).truncate(-1e30, 1e30), "var"),
        "Stable(2), X > 1e7": (tt.Stable(2).truncate(low=1e7), "var"),
        "Stable(0.3, 0.5) on [-5, 1e10]": (tt.Stable(0.3, 0.5).truncate(-5, 1e10), "var"),
        "MittagLeffler(0.8), T < 100": (tt.MittagLeffler(0.8).truncate(high=100), "var"),
    }
    ns = race({label: Job(partial(_anew, *pair), 1) for label, pair in laws.items()})
    rows = [
        (k, f"`{name}`", ns[k] / 1e6, ns[k] / (N * ns[UNIFORM])) for k, (_, name) in laws.items()
    ]
    table("Moments", ("law", "summary", "ms", "over a million of `random`"), rows)
