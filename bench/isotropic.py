"""Isotropic vectors, over `Generator.standard_normal` of the same shape."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import tailtiles as tt
from peers import optional, stats
from timing import METHODS, RNG, Job, N, race, repeated, table

ALPHA = 1.5
Draw = Callable[[int | None], Any]
aub_htp = optional("aub_htp")


def _normal(dim: int, size: int | None) -> Any:
    return RNG.standard_normal(dim if size is None else (size, dim))


def _by_hand(dim: int, size: int | None) -> Any:
    """The usual line on SciPy."""
    scale, shape = 2 * np.cos(np.pi * ALPHA / 4) ** (2 / ALPHA), size and (size, 1)
    a = stats.levy_stable.rvs(ALPHA / 2, 1, scale=scale, size=shape, random_state=RNG)
    return np.sqrt(a) * _normal(dim, size)


def _aub_htp(dim: int) -> Draw:
    measure = aub_htp.random.IsotropicSampler(dim, ALPHA, 1)
    return lambda n: aub_htp.multivariate_alpha_stable.rvs(ALPHA, measure, size=n, random_state=RNG)


def _capped(draw: Draw, cap: float, size: int | None) -> Any:
    """A peer has no cap, so its long jumps are drawn again."""
    x = np.atleast_2d(draw(size))
    if (is_long := np.linalg.norm(x, axis=1) > cap).any():
        x[is_long] = _capped(draw, cap, int(is_long.sum()))
    return x


def _row(name: str, law: tt.IsotropicStable, size: int | None, method: str = "tiles") -> list[Any]:
    """The peers are left out of a rare region, which would take them 1e9 tries for each vector."""
    (low, cap), dim = law.intervals[0], law.dim
    peers = {"hand": stats and partial(_by_hand, dim), "aub": aub_htp and _aub_htp(dim)}
    if cap < np.inf:
        peers = {key: draw and partial(_capped, draw, cap) for key, draw in peers.items()}
    draws = {
        "normal": partial(_normal, dim),
        "ours": partial(law.sample, rng=RNG, method=method),
        **({} if low else peers),
    }
    calls = 1 if size else 1000
    times = race({k: draw and repeated(partial(draw, size), calls) for k, draw in draws.items()}, 5)
    ratios = [times[k] / times["normal"] if k in times else "" for k in ("ours", "hand", "aub")]
    return [name, dim, *ratios]


def vectors() -> None:
    """At alpha = 1.5, after any set-up."""
    if not stats:
        print("\nIsotropic vectors are skipped: their regions are placed with SciPy.")
        return
    rows = []
    for dim in 2, 3:
        law = tt.IsotropicStable(ALPHA, dim)
        capped, rare = law.truncate(high=law.length.ppf(0.95)), law.truncate(law.length.isf(1e-9))
        rows += [
            _row("a million whole steps", law, N),
            _row("with a cap that keeps 95%", capped, N),
            _row("a tail of 1e-9, by the Ziggurat", rare, N, "ziggurat"),
            _row("one vector a call", law, None),
            _row("one vector a call, with the cap", capped, None),
        ]
    rows.append(_row("256 vectors of noise", tt.IsotropicStable(ALPHA, 3072), 256))
    header = ["job", "dim", "tailtiles", "by hand on SciPy", "`aub-htp`"]
    table("Isotropic vectors, over `standard_normal` of the same shape", header, rows)


def regions() -> None:
    """The cost of a draw as its region gets rarer, in three dimensions."""
    if not stats:
        print("\nThe rare regions of a length are skipped: they need SciPy.")
        return
    rows, count = [], N // 10
    tails = [(low, np.inf) for low in (1e2, 1e6, 1e30, 1e150)]
    for low, high in *tails, (0, 1e-2), (0, 1e-60), (5, 5.01), (5, 5 + 1e-8), (5, 5 + 1e-12):
        row: list[object] = []
        for method in METHODS:
            law, start = tt.IsotropicStable(ALPHA, 3).truncate(low, high), time.perf_counter()
            law.sample(rng=RNG, method=method)
            row.append(time.perf_counter() - start)
            job = Job(partial(law.sample, count, rng=RNG, method=method), count)
            row.append(race({method: job}, 3)[method])
        rows.append([f"{low:.13g} to {high:.13g}", f"{law.mass:.0e}", *row])
    header = ["length", "probability", "tiles: set-up, s", "ns", "Ziggurat: set-up, s", "ns"]
    table("Rare regions of an isotropic vector's length", header, rows)
