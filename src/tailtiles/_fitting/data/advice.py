"""What errors and warnings tell a user to do, in words that run in the `fit` that was called.

`Stable.fit` takes `censored=` and `scale=`, where SciPy's `fit` takes `CensoredData` and `fscale=`.
`tailtiles.stats` sets DIALECT around its call, so that nothing between need know who asked.

The commonest advice is to censor values that were rounded. That needs the step of their grid, which
is taken to be the commonest gap between neighbours, if nearly all gaps are multiples of it.
"""

from contextvars import ContextVar
from typing import NamedTuple

import numpy as np

from ..._base.arguments import Array

LEAST_GAPS = 3  # that must fit a grid before it is believed; one or two fit by chance
SAME_GAP = 0.01  # gaps within this ratio count as equal, or rounding would make each one unique
# A gap fits if it is this near a whole number of steps. That allows for single precision, and for
# steps such as 1/24 that were written with a few decimals.
OFF_GRID = 0.05
WIDEST_GAP = 100  # in steps; over wider gaps the step's own error adds up, so they are left out
LEAST_SHARE = 0.8  # of the observations, whose gaps must fit; a few strays would else hide a grid


class Dialect(NamedTuple):
    """How advice is worded for one `fit`. The defaults are those of `Stable.fit`."""

    pairs: str = "censored=np.c_[{}, {}]"  # code that gives pairs, from their two ends
    beside_pairs: str = "with [] for data"  # what else must change when pairs are given
    held: str = "{}"  # the keyword that holds a parameter
    in_s0: str = "give parameterization='S0'"  # how to fit in S0
    for_truncation: str = ""  # where `low`, `high` and `weights` are taken, if not here
    refuses_poles: bool = True  # when every ascent has run up the pole of equal values


DIALECT = ContextVar("dialect", default=Dialect())  # noqa: B039, as a named tuple is immutable


def hold(*names: str) -> str:
    """How to hold one of these parameters."""
    keywords = " or ".join(map(DIALECT.get().held.format, names))
    return f"hold {' or '.join(names)} fixed, by giving {keywords} a value"


def grid_step(values: Array, counts: Array) -> float | None:
    """The step of the grid that nearly all these distinct, ordered values lie on, if any."""
    gaps, weights = np.diff(values), np.minimum(counts[:-1], counts[1:])
    is_usable = (gaps > 0) & (gaps < np.inf)
    gaps, weights = gaps[is_usable], weights[is_usable]
    if len(gaps) < LEAST_GAPS:
        return None
    classes = np.unique(np.round(np.log(gaps) / SAME_GAP), return_inverse=True)[1]
    step = float(np.median(gaps[classes == np.bincount(classes, weights).argmax()]))
    steps = gaps / step
    is_judged = steps < WIDEST_GAP
    fits = is_judged & (abs(steps - np.maximum(np.round(steps), 1)) < OFF_GRID)
    is_grid = fits.sum() >= LEAST_GAPS and weights @ fits >= LEAST_SHARE * (weights @ is_judged)
    return step if is_grid else None


def censor(step: float | None, *, may_be_up: bool = True) -> str:
    """How to censor rounded values, in code that can be pasted if the grid's step is known."""
    whole, half = ("step", "step / 2") if step is None else (f"{step:.6g}", f"{step / 2:.6g}")
    pairs = DIALECT.get().pairs.format
    ways = (
        f"censor all the rounded values x, {DIALECT.get().beside_pairs}: give "
        f"{pairs('x', f'x + {whole}')} if they were rounded down, or "
        f"{pairs(f'x - {half}', f'x + {half}')} if to the nearest"
    )
    return f"{ways}, or {pairs(f'x - {whole}', 'x')} if up" if may_be_up else ways
