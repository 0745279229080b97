"""What errors and warnings tell a user to do, in words that run in the `fit` that was called.

`Stable.fit` takes `censored=` and `scale=`, where SciPy's `fit` takes `CensoredData` and `fscale=`.
`tailtiles.stats` sets DIALECT around its call, so that nothing between need know who asked.
"""

from contextvars import ContextVar
from typing import NamedTuple


class Dialect(NamedTuple):
    """The manners of one `fit`. The defaults are those of `Stable.fit`."""

    pairs: str = "censored=np.c_[{}, {}]"  # code that gives pairs, from their two ends
    beside_pairs: str = "with [] for data"
    held: str = "{}"  # the keyword that holds a parameter
    in_s0: str = "give parameterization='S0'"
    for_truncation: str = ""  # where `low`, `high` and `weights` are taken, if not here
    refuses_poles: bool = True  # when every ascent has run up the pole of equal values


OURS = Dialect()
DIALECT = ContextVar("dialect", default=OURS)


def hold(*names: str) -> str:
    """How to hold one of these parameters."""
    keywords = " or ".join(map(DIALECT.get().held.format, names))
    return f"hold {' or '.join(names)} fixed, by giving {keywords} a value"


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
