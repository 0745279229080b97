"""A new law for every call, as an optimiser or a Markov chain makes, on that law's own draws."""

from collections.abc import Callable
from functools import partial

import numpy as np

import tailtiles as tt
from peers import levy, stats
from timing import RNG, Job, race, repeated, table

SHAPES = [
    *((0.1, 0.2), (0.3, 0), (0.7, 1), (0.9, 0.5), (0.97, 0.5), (1, 0), (1, 0.5), (1, 1)),
    *((1.01, 0), (1.01, 0.5), (1.1, 0.5), (1.5, 1), (1.7, 0.3), (1.9999, 0.5), (2, 0)),
]
LENGTHS = 50, 250, 2000
LEAST_PEER_ALPHA = 0.5  # of `levy-stable`'s table
CALLS = 5


def _stable(alpha: float, beta: float) -> Callable[[], tt.Stable]:
    return partial(tt.Stable, alpha, beta, parameterization="S0")


def _anew(make: Callable[[], object], name: str, x: np.ndarray) -> Job:
    return repeated(lambda: getattr(make(), name)(x), CALLS)


def _student(x: np.ndarray) -> Job | None:
    return stats and repeated(lambda: stats.t.logpdf(x, 3.0), CALLS)


def _peer(alpha: float, beta: float, x: np.ndarray) -> Job | None:
    has_peer = levy and alpha >= LEAST_PEER_ALPHA
    return repeated(lambda: levy.logpdf(x, alpha=alpha, beta=beta), CALLS) if has_peer else None


def by_shape() -> None:
    """The log density at three lengths, and the other functions at the middle one."""
    rows = []
    for alpha, beta in SHAPES:
        make = _stable(alpha, beta)
        x, jobs = make().sample(max(LENGTHS), rng=RNG), {}
        for n in LENGTHS:
            jobs |= {f"{n}": _anew(make, "logpdf", x[:n]), f"t {n}": _student(x[:n])}
        jobs |= {name: _anew(make, name, x[:250]) for name in ("logcdf", "logsf")}
        jobs |= {"ppf": _anew(make, "ppf", RNG.random(250)), "peer": _peer(alpha, beta, x[:250])}
        ns = race(jobs, 9)
        over_student = [ns[f"{n}"] / ns[f"t {n}"] for n in LENGTHS]
        over_ours = [ns[name] / ns["250"] for name in ("peer", "logcdf", "logsf", "ppf")]
        rows.append((f"{alpha}, {beta}", *over_student, *over_ours))
    header = (
        "alpha, beta",
        *(f"{n:,}" for n in LENGTHS),
        "`levy-stable`",
        "`logcdf`",
        "`logsf`",
        "`ppf`",
    )
    table("A new law's `logpdf` over Student's; then others, over ours at 250 points", header, rows)


def by_length() -> None:
    """Stable(1.7, 0.3) and its relatives."""
    lengths, whole = (1, 10, 50, 127, 128, 250, 2000, 10**5), _stable(1.7, 0.3)
    makers = {
        "Stable(1.7, 0.3)": whole,
        "the same, above -1": lambda: whole().truncate(low=-1.0),
        "MittagLeffler(0.8)": partial(tt.MittagLeffler, 0.8),
        "MittagLeffler(0.3)": partial(tt.MittagLeffler, 0.3),
    }
    columns = []
    for n in lengths:
        x = whole().sample(n, rng=RNG)
        jobs = {k: _anew(make, "logpdf", make().sample(n, rng=RNG)) for k, make in makers.items()}
        ns = race(jobs | {"`levy-stable`": _peer(1.7, 0.3, x), "t": _student(x)}, 9)
        columns.append([ns["t"] / 1e3, *(ns[k] / ns["t"] for k in (*makers, "`levy-stable`"))])
    rows = zip(("Student's, in µs", *makers, "`levy-stable`"), *columns, strict=True)
    table(
        "A new law's `logpdf` over Student's, by points", ("", *(f"{n:,}" for n in lengths)), rows
    )
