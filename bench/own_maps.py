"""A user's own maps, through rectangles."""

import tracemalloc

import numpy as np

import tailtiles as tt
from timing import RNG, Job, N, drawing, race, table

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
        law = tt.Transform(f, tiles="rectangles").truncate(low=low)
        tracemalloc.start()
        tiles = len(law.tiling())
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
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
