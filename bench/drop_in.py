"""tailtiles.stats: the same lines under both imports, and what the wrapping costs."""

import contextlib
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import tailtiles as tt
from peers import stats
from timing import RNG, Job, N, race, repeated, table

ALPHA, BETA, LOC, SCALE = PARAMETERS = 1.5, 0.3, 0.1, 2.0
LAW = tt.Stable(ALPHA, BETA, loc=LOC, scale=SCALE)
FIT_SECONDS = 20  # SciPy's fit is stopped after so long


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _capped_fit(x: np.ndarray) -> None:
    """SciPy's default search, which is stopped between two evaluations of the likelihood."""
    from scipy.optimize import fmin

    deadline = time.perf_counter() + FIT_SECONDS

    def optimizer(function: Callable[..., float], start: Any, **options: Any) -> Any:
        def timed(*arguments: Any) -> float:
            if time.perf_counter() > deadline:
                raise TimeoutError
            return function(*arguments)

        return fmin(timed, start, **options)

    with contextlib.suppress(TimeoutError):
        stats.levy_stable.fit(x, optimizer=optimizer)


def both_imports() -> None:
    """The inputs are small, as SciPy's cost grows with each point. Every call has a new alpha."""
    if not stats:
        print("\nThe two imports are skipped: they need SciPy.")
        return
    x, levels = LAW.sample(200, rng=1), np.linspace(0.01, 0.99, 10)
    lines = {
        "`rvs`, a million": lambda family, *p: family.rvs(*p, size=N, random_state=RNG),
        "`pdf`, 200 points": lambda family, *p: family.pdf(x, *p),
        "`cdf`, 200 points": lambda family, *p: family.cdf(x, *p),
        "`ppf`, 10 levels": lambda family, *p: family.ppf(levels, *p),
    }

    def afresh(line: Callable[..., object], family: Any) -> object:
        return line(family, ALPHA + 1e-6 * RNG.random(), *PARAMETERS[1:])

    rows = []
    for name, line in lines.items():
        families = {"SciPy": stats.levy_stable, "ours": tt.stats.levy_stable}
        ms = race({key: Job(partial(afresh, line, f), 1e6) for key, f in families.items()}, 3)
        rows.append((name, ms["SciPy"], ms["ours"], ms["SciPy"] / ms["ours"]))
    theirs = 1e3 * _seconds(partial(_capped_fit, x))
    ours = race({"fit": Job(partial(tt.stats.levy_stable.fit, x), 1e6)}, 3)["fit"]
    stopped = f": SciPy's was stopped at {FIT_SECONDS} s" * (theirs > 1e3 * FIT_SECONDS)
    rows.append((f"`fit`, 200 points{stopped}", theirs, ours, theirs / ours))
    table("The same line under both imports", ("line", "SciPy, ms", "ours, ms", "gain"), rows)


def wrapping() -> None:
    """A public function's time, less that of what it wraps: the law's method, or t's own hook."""
    if not stats:
        print("\nThe wrapping is skipped: it needs SciPy.")
        return
    family, unit, rows = tt.stats.levy_stable, tt.Stable(ALPHA, BETA), []
    for name in "logpdf", "cdf", "ppf":
        for count, is_array in (1, False), (1000, False), (1000, True):
            z = RNG.random(count) if name == "ppf" else unit.sample(count, rng=RNG)
            x = z if name == "ppf" else LOC + SCALE * z
            place = [np.full(count, value) if is_array else value for value in (LOC, SCALE)]
            calls = {
                "ours": partial(getattr(family, name), x, ALPHA, BETA, *place),
                "law": partial(getattr(LAW, name), x),
                "t": partial(getattr(stats.t, name), x, 4.0, *place),
                "hook": partial(getattr(stats.t, f"_{name}"), z, np.full(count, 4.0)),
            }
            us = race({key: repeated(call, 20, 1e3) for key, call in calls.items()}, 15)
            label = f"`{name}` at {count:,}" + ", arrays of `loc` and `scale`" * is_array
            rows.append((label, us["law"], us["ours"] - us["law"], us["t"] - us["hook"]))
    header = "call", "the law's method, µs", "our wrapping, µs", "that of `stats.t`, µs"
    table("What the wrapping adds", header, rows)
    ns = race(
        {
            "rvs": Job(partial(family.rvs, *PARAMETERS, size=N, random_state=RNG)),
            "law": Job(partial(LAW.sample, N, rng=RNG)),
        }
    )
    table("A million draws", ("call", "over `law.sample`"), [("`rvs`", ns["rvs"] / ns["law"])])
