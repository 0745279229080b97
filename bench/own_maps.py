"""A user's own maps: their rectangles, their Ziggurat and their distribution functions."""

from collections.abc import Callable
from functools import partial

import numpy as np

import tailtiles as tt
from peers import optional, stats
from timing import RNG, UNIFORM, Job, N, drawing, peak_bytes, race, table

Array = np.ndarray


def stable(u: Array, v: Array, alpha: float = 1.8) -> Array:
    """The paper's map, with its right tail at v = 0."""
    phi = np.pi * (0.5 - v)
    inner = -np.log(u) / np.cos((1 - alpha) * phi)
    return np.sin(alpha * phi) * np.sin(np.pi * v) ** (-1 / alpha) * inner ** (1 - 1 / alpha)


def box_muller(u: Array, v: Array) -> Array:
    """A normal variable."""
    return np.sqrt(-2 * np.log(u)) * np.cos(np.pi * v)


def linnik(u: Array, v: Array, alpha: float = 1.5) -> Array:
    """The size of a Linnik variable."""
    angle = np.pi * alpha / 2
    return -np.log(u) * (np.sin(angle * (1 - v)) / np.sin(angle * v)) ** (1 / alpha)


def gamma(u: Array, v: Array) -> Array:
    """A sum of two exponential variables."""
    return -np.log(u) - np.log(v)


def student(u: Array, v: Array) -> Array:
    """Student's t with 4 degrees, by Bailey's map."""
    return 2 * np.sqrt(u**-0.5 - 1) * np.cos(np.pi * v)


def _anew(f: Callable[..., Array], low: float) -> tt.Transform:
    return tt.Transform(f, tiles="rectangles").truncate(low=low)


def tails() -> None:
    """The set-up, and a draw over the map on plain uniforms."""
    rows = []
    for f, low in (
        (stable, 12),
        (stable, 1e30),
        (linnik, 1e5),
        (box_muller, 6),
        (box_muller, 20),
        (gamma, 30),
        (gamma, 200),
    ):
        law = _anew(f, low)
        megabytes, tiles = peak_bytes(law.tiling) / 1e6, len(law.tiling())
        u, v = RNG.random((2, N))
        jobs = {
            "set-up": Job(lambda law=law: law.truncate().tiling(), 1e9),
            "draw": drawing(law),
            "plain": Job(lambda f=f: f(RNG.random(N), RNG.random(N))),
            "alone": Job(lambda f=f, u=u, v=v: f(u, v)),
        }
        ns = race(jobs, 5)
        ratios = ns["draw"] / ns["plain"], ns["draw"] / ns["alone"]
        rows.append((f"{f.__name__} > {low:g}", f"{tiles:,}", ns["set-up"], megabytes, *ratios))
    header = "map", "tiles", "set-up, s", "MB", "a draw, over f and its uniforms", "over f alone"
    table("A user's own map", header, rows)


def ziggurat() -> None:
    """A draw by each method, and the set-up over that of the rectangles on the paper's tail."""
    cases = {
        f"{f.__name__}{f' > {low:g}' * (low > -np.inf)}": _anew(f, low)
        for f, tail in ((student, 100), (gamma, 30), (linnik, 1e5), (stable, 12))
        for low in (-np.inf, tail)
    }
    draws: dict[str, Job | None] = {
        "standard_t": Job(partial(RNG.standard_t, 4, N)),
        "inverse": None,
    }
    if stats:
        inverse = optional("scipy.stats.sampling").NumericalInversePolynomial(stats.t(4))
        draws["inverse"] = Job(partial(inverse.rvs, N, random_state=RNG))
    set_ups = {"unit": Job(lambda: _anew(stable, 12).tiling(), 1e9)}
    for name, law in cases.items():
        for m in "tiles", "ziggurat":
            draws[name + m] = drawing(law, m)
            set_ups[name + m] = Job(lambda law=law, m=m: law.truncate().sample(method=m), 1e9)
    ns, seconds, rows = race(draws, 9), race(set_ups, 3), []
    for name in cases:
        (slow, fast), own = (ns[name + m] for m in ("tiles", "ziggurat")), name + "ziggurat"
        pays = max(1e9 * (seconds[own] - seconds[name + "tiles"]) / (slow - fast), 0.0)
        set_up = seconds[own], seconds[own] / seconds["unit"], peak_bytes(set_ups[own].call) / 1e6
        rows.append((name, slow / ns[UNIFORM], fast / ns[UNIFORM], *set_up, pays))
    for name, key in (
        ("NumPy's `standard_t`", "standard_t"),
        ("SciPy's polynomial inverse", "inverse"),
    ):
        rows.append((name, "", ns[key] / ns[UNIFORM], "", "", "", ""))
    header = (
        "map",
        "rectangles",
        "Ziggurat",
        "its set-up, s",
        "over the rectangles'",
        "MB",
        "pays from",
    )
    table("A map's Ziggurat, over `Generator.random`", header, rows)


def probabilities() -> None:
    """One value from a new law, over the rectangles' set-up; and a million, once built."""
    rows = []
    for f, low in (stable, 12), (student, -np.inf), (gamma, 30), (linnik, 1e5):
        law = _anew(f, low)
        x, q = law.sample(N, rng=RNG), RNG.random(N)
        jobs = {
            "unit": Job(lambda: _anew(stable, 12).tiling()),
            "one": Job(lambda law=law, x=x: law.truncate().cdf(x[0])),
            "first": Job(lambda law=law, x=x: law.truncate().cdf(x), 1e9),
        }
        names = "pdf", "cdf", "logsf", "ppf"
        jobs |= {k: Job(partial(getattr(law, k), q if k == "ppf" else x)) for k in names}
        ns = race(jobs, 3)
        long = (ns[k] / ns[UNIFORM] for k in names)
        rows.append((f"{f.__name__} > {low:g}", ns["one"] / ns["unit"], ns["first"], *long))
    header = (
        "map",
        "`mass` and one `cdf`, in set-ups",
        "first long `cdf`, s",
        *(f"`{k}`" for k in names),
    )
    table("A map's distribution functions, over `Generator.random`", header, rows)
