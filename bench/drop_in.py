"""tailtiles.stats: its small calls, each member beside SciPy's, and what the wrapping costs.

``python bench/drop_in.py`` prints every table here, in about two minutes.
"""

import contextlib
import itertools
import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import tailtiles as tt
from peers import stats
from timing import RNG, Job, N, hardware, race, repeated, table

ALPHA, BETA, LOC, SCALE = PARAMETERS = 1.5, 0.3, 0.1, 2.0
LAW = tt.Stable(ALPHA, BETA, loc=LOC, scale=SCALE)
FIT_SECONDS = 20  # SciPy's fit is stopped after so long
SHAPES = 10_000
ROUNDS, CALLS = 60, 200  # a round is so short that some pass with no interruption
# A member is timed on fewer than a million points once those take this long, and the time scaled.
MEMBER_SECONDS = 0.1

# The statements of the small calls. Each is written out, as a wrapper would cost a tenth of one.
SMALL_CALLS = {
    "`rvs`": "family.rvs({shapes}{state})",
    "`rvs`, `size=3`": "family.rvs({shapes}, size=3{state})",
    "a frozen law's `rvs`": "frozen.rvs(None{state})",
    "`rvs`, a new `scale`": "family.rvs({shapes}, {loc}0, {scale}next(new){state})",
    "`rvs`, a new `loc`": "family.rvs({shapes}, {loc}next(new){state})",
    "freezing": "family({shapes})",
}
# In these statements, {a} stands for arrays of shapes, and {new} for new shapes on each call.
BESIDE_SCIPY = {
    f"freezing and `rvs`, {SHAPES:,} shapes": ("family({a}).rvs()", 1),
    "the same, from a `Generator`": ("family({a}).rvs(random_state=RNG)", 1),
    f"`support`, {SHAPES:,} shapes": ("family.support({a})", 10),
    "the same, of a frozen law": ("family({a}).support()", 2),
    "`stats`, new scalars": ("family.stats({new})", 10),
    "`var`, new scalars": ("family.var({new})", 10),
    "`support`, new scalars": ("family.support({new})", 10),
}
# Every public member that computes. `x` are points, `q` levels, and `p` alpha, beta, loc and scale.
OF_POINTS = {name: f"{name}(x, *p)" for name in ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf")}
OF_POINTS |= {name: f"{name}(q, *p)" for name in ("ppf", "isf", "interval")}
OF_POINTS |= {
    "rvs": "rvs(*p, size=np.shape(x))",
    "nnlf": "nnlf(p, np.ravel(x))",
    "fit_loc_scale": "fit_loc_scale(x, *p[:2])",
}
OF_LAWS = {name: f"{name}(*p)" for name in ("support", "median", "mean", "var", "std", "stats")}
OF_LAWS |= {"moment": "moment(1, *p)", "entropy": "entropy(*p)", "freeze": "freeze(*p)"}
OF_LAWS |= {"expect": "expect(np.tanh, p[:2], *p[2:])"}


def _seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _statement(source: str, count: int, **names: object) -> Callable[[], float]:
    """What times so many runs of a statement, with no call around each."""
    return partial(timeit.Timer(source, globals={"np": np, "RNG": RNG} | names).timeit, count)


def _over(unit: Callable[[], float], timers: list[Callable[[], float]]) -> list[float]:
    """Each timer's least time over the unit's, in interleaved rounds."""
    least = np.min([[timer() for timer in (unit, *timers)] for _ in range(ROUNDS)], axis=0)
    return (least[1:] / least[0]).tolist()


def _spellings() -> dict[str, tuple[Any, dict[str, str]]]:
    """Each object, by position and by name: what the statements' blanks are filled with."""
    stable, waits = tt.stats.levy_stable, tt.stats.mittag_leffler
    blanks = "shapes", "a", "new", "loc", "scale"
    spellings = {
        "`levy_stable`": (stable, "1.5, 0", "a, b", "1 + next(new), 0.3", "", ""),
        "`levy_stable`, by name": (
            stable,
            "alpha=1.5, beta=0",
            "alpha=a, beta=b",
            "alpha=1 + next(new), beta=0.3",
            "loc=",
            "scale=",
        ),
        "`mittag_leffler`": (waits, "0.7", "a / 2", "next(new)", "", ""),
        "`mittag_leffler`, by name": (
            waits,
            "alpha=0.7",
            "alpha=a / 2",
            "alpha=next(new)",
            "loc=",
            "scale=",
        ),
    }
    return {k: (f, dict(zip(blanks, words, strict=True))) for k, (f, *words) in spellings.items()}


def small_calls() -> None:
    """One call for each step of a simulation. SciPy's stable law is the unit for both objects."""
    if not stats:
        print("\nThe small calls are skipped: they need SciPy.")
        return
    spellings, rows = _spellings(), []
    names = {"new": itertools.cycle(RNG.uniform(0.1, 0.9, 10_000).tolist())}
    names |= {"a": RNG.uniform(0.5, 2, SHAPES), "b": RNG.uniform(-1, 1, SHAPES)}
    for label, source in SMALL_CALLS.items():
        states = (
            {"": "", ", a `Generator`": ", random_state=RNG"} if "state" in source else {"": ""}
        )
        for words, state in states.items():
            timers = []
            for family, blanks in spellings.values():
                own = {"family": family, "frozen": eval(f"family({blanks['shapes']})")}
                timers.append(
                    _statement(source.format(state=state, **blanks), CALLS, **names, **own)
                )
            rows.append((label + words, *_over(_statement("np.random.normal()", CALLS), timers)))
    table("Small calls, over `np.random.normal()`", ("call", *spellings), rows)

    scipys, rows = (stats.levy_stable, spellings["`levy_stable`"][1]), []
    for label, (source, count) in BESIDE_SCIPY.items():
        theirs, *ours = (
            _statement(source.format(**blanks), count, family=family, **names)
            for family, blanks in [scipys, *spellings.values()]
        )
        rows.append((label, *_over(theirs, ours)))
    table("New parameters, over SciPy's `levy_stable`", ("call", *spellings), rows)


def _member_seconds(family: Any, source: str, varies: str, count: int) -> float:
    """One call, with a new alpha, in which so many points, locations or shapes vary."""
    size = count if varies else None
    x, q = LAW.sample(size if varies == "points" else None, rng=RNG), RNG.uniform(0.1, 0.9)
    p = [ALPHA + 1e-6 * RNG.random(), BETA, LOC, SCALE]
    if varies == "points":
        q = RNG.uniform(0.1, 0.9, size)
    elif varies == "locations":
        p[2] = RNG.normal(size=size)
    elif varies == "shapes":
        p[:2] = RNG.uniform(1.1, 1.9, size), RNG.uniform(-0.9, 0.9, size)
    names = {"np": np, "family": family, "x": x, "q": q, "p": tuple(p)}
    return timeit.timeit(f"family.{source}", number=1, globals=names)


def _at_a_million(family: Any, source: str, varies: str) -> float:
    """The least of three times, or a time in proportion if fewer elements take MEMBER_SECONDS."""
    for count in 1, 10, 100, 10**3, 10**4, 10**5, N:
        seconds = _member_seconds(family, source, varies, count)
        if seconds > MEMBER_SECONDS and count < N:
            return seconds * N / count
    return min(seconds, *(_member_seconds(family, source, varies, N) for _ in range(2)))


def _at_one_point(family: Any, source: str) -> float:
    """The least of several times, or one time if that is over MEMBER_SECONDS."""
    seconds = _member_seconds(family, source, "", 1)
    rounds = 0 if seconds > MEMBER_SECONDS else 15
    return min([seconds, *(_member_seconds(family, source, "", 1) for _ in range(rounds))])


def _over_scipys(name: str, source: str, varies: str) -> object:
    """A cell of the table of members."""
    if varies == "points" and name in OF_LAWS:
        return ""
    if varies in ("locations", "shapes") and name in ("nnlf", "fit_loc_scale", "expect"):
        return ""  # SciPy's take no arrays of parameters
    if name == "rvs" and varies != "points":
        source = "rvs(*p)"
    timed = partial(_at_a_million, varies=varies) if varies else _at_one_point
    ours = timed(tt.stats.levy_stable, source)
    try:
        with warnings.catch_warnings(action="ignore"):  # SciPy's integrals warn
            return ours / timed(stats.levy_stable, source)
    except (TypeError, ValueError):
        return "SciPy's raises"


def members() -> None:
    """Our time over SciPy's, for each member but `fit`, which `both_imports` has."""
    if not stats:
        print("\nThe members are skipped: they need SciPy.")
        return
    cases = "", "points", "locations", "shapes"
    rows = [
        (f"`{name}`", *(_over_scipys(name, source, varies) for varies in cases))
        for name, source in (OF_POINTS | OF_LAWS).items()
    ]
    header = "member", "one point", *(f"a million {varies}" for varies in cases[1:])
    table("Every member, over SciPy's", header, rows)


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


if __name__ == "__main__":
    print(hardware())
    for section in small_calls, members, both_imports, wrapping:
        section()
