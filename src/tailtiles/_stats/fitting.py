"""SciPy's `fit`: its keywords and its data, handed to our own search.

A call that names another method or optimizer goes to SciPy's own `fit`. The Mittag-Leffler law has
a `loc` only in this interface; unless it is held, it is put just under the least wait.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from .._base.arguments import MITTAG_LEFFLER
from .._fitting.data.advice import DIALECT, Dialect
from .._fitting.data.rows import read_rows
from .._laws.families import MittagLeffler, Stable
from .broadcast import bare_doubles

SCIPYS = Dialect(
    pairs="scipy.stats.CensoredData.interval_censored({}, {})",
    beside_pairs="in place of the data",
    held="f{}",
    in_s0="set levy_stable.parameterization = 'S0'",
    for_truncation=". Both take tailtiles.Stable.fit or MittagLeffler.fit, in place of this fit",
    refuses_poles=False,  # SciPy's fit does not, and a refusal would stop its user's loop
)
# Once every wait is censored, no least exact value is left to estimate loc from.
FOR_WAITS = SCIPYS._replace(beside_pairs="in place of the data, with floc (0 for waiting times)")


class CannotFitError(ValueError, stats.FitError):
    """Caught both by programs written for SciPy's `fit` and by those written for ours."""


def rough_values(data: Any) -> Any:
    """One number for each observation: its value, or the mean of its finite ends."""
    if not isinstance(data, stats.CensoredData):
        return bare_doubles("data", data).ravel()
    ends = np.array(read_rows(data, None).ends)
    return ends.mean(0, where=np.isfinite(ends))


def _take_held(names: list[str], kwds: dict[str, Any]) -> dict[str, Any]:
    """Take out of `fit`'s keywords those that hold a parameter. A shape has three spellings."""
    held = {}
    for index, name in enumerate(names):
        others = [] if name in ("loc", "scale") else [f"f{index}", f"fix_{name}"]
        given = {key: kwds.pop(key, None) for key in [f"f{name}", *others]}
        keys = [key for key in given if given[key] is not None]
        if len(keys) > 1:
            raise ValueError(
                "fit method got multiple keyword arguments to specify the same fixed parameter: "
                + ", ".join(keys)
            )
        if keys:
            held[name] = given[keys[0]]
    return held


def _under_the_least(distinct: Any) -> float:
    """The gap from the support's start to the least value is about that from there to the next."""
    least, second = distinct[:2]
    return float(min(least - (second - least), np.nextafter(least, -np.inf)))


def guess_for_waits(data: Any) -> tuple[float, float, float]:
    """From the mean and variance of log((x - loc) / scale): -gamma, and (2/a^2 - 1) pi^2/6."""
    values = rough_values(data)
    loc = _under_the_least(np.unique(values))
    logs = np.log(values - loc)
    alpha = min(math.sqrt(2 / (1 + 6 * logs.var() / math.pi**2)), 1.0)
    return alpha, loc, math.exp(logs.mean() + np.euler_gamma)


def _start_of_waits(data: Any) -> float:
    rows = read_rows(data, None)
    values = np.unique(rows.data)
    if len(values) < 2:
        raise ValueError("loc cannot be estimated without two distinct exact values: give floc")
    if (rows.censored[:, 0] < values[0]).any():
        raise ValueError(
            "loc cannot be estimated, as a censored value may be the least: give floc, which "
            "is 0 for waiting times"
        )
    return _under_the_least(values)


def _fit_waits(data: Any, held: dict[str, Any]) -> tuple[float, ...]:
    loc = held["loc"]
    if not math.isfinite(loc):
        raise ValueError(f"floc must be finite, got {loc!r}")
    try:
        fit = MittagLeffler.fit(data - loc, alpha=held.get("alpha"), scale=held.get("scale"))
    except ValueError as error:
        if not loc:
            raise
        raise ValueError(f"with loc={loc} subtracted from the data: {error}") from None
    return fit.law.alpha, loc, fit.law.scale


def fit(
    parameterization: str, scipys_fit: Callable[..., Any], data: Any, args: Any, kwds: Any
) -> tuple[Any, ...]:
    """The shapes, `loc` and `scale`, held or not. `args` and `kwds` are as SciPy takes them."""
    is_wait = parameterization == MITTAG_LEFFLER
    shapes = ["alpha"] if is_wait else ["alpha", "beta"]
    if len(args) > len(shapes):
        raise TypeError(f"Too many input arguments: only {', '.join(shapes)} go by position")
    names = [*shapes, "loc", "scale"]
    held = _take_held(names, kwds)
    if unknown := set(kwds) - {"loc", "scale", "method", "optimizer"}:
        raise TypeError(f"Unknown arguments: {', '.join(sorted(unknown))}")
    if len(held) == len(names):
        raise ValueError("All parameters fixed. There is nothing to optimize.")
    if not isinstance(data, stats.CensoredData):
        data = bare_doubles("data", data).ravel()
        if not np.isfinite(data).all():
            raise CannotFitError("The data contains non-finite values.")

    is_likelihood = kwds.get("method", "mle").lower() == "mle"
    needs_loc = is_likelihood and is_wait and "loc" not in held
    before = DIALECT.set(FOR_WAITS if needs_loc else SCIPYS)
    try:
        if needs_loc:
            held["loc"] = _start_of_waits(data)
        if len(held) == len(names):
            found = tuple(held[name] for name in names)
        elif not is_likelihood or kwds.get("optimizer") is not None:
            found = scipys_fit(data, *args, **kwds, **{f"f{name}": held[name] for name in held})
        elif is_wait:
            found = _fit_waits(data, held)
        else:
            law = Stable.fit(data, **held, parameterization=parameterization).law
            found = law.alpha, law.beta, law.loc, law.scale
    except (ValueError, stats.FitError) as error:
        raise CannotFitError(str(error)) from None
    finally:
        DIALECT.reset(before)
    return tuple(map(np.float64, found))
