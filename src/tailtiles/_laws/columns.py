"""The core's branches and columns, in the coordinates of the paper's unit square."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .._base.arguments import Array
from .._base.tiling import Candidates, Extents, Tiling
from .._native import core

KINDS = np.array(["plain", "sheared", "ramp"])  # of tiles, in the order of the core's numbers


def square_map(branches: core.Branches, u: Array, v: Array) -> Array:
    """The law's map at points of the open unit square."""
    x = np.full(u.shape, np.nan)
    for index, (length, at_top) in enumerate(branches.extents):
        b = np.pi * (1 - v if at_top else v)
        here = b < length
        position = np.where(b < length / 2, -b, length - b)
        x[here] = branches.map(index, position[here], -np.log(u[here]))
    return x


class ColumnTiling(Tiling):
    """The tiles of a stable or Mittag-Leffler law."""

    _tables: core.Tiles

    def __init__(self, tiles: core.Tiles, branches: core.Branches) -> None:
        self._tables, self._branches = tiles, branches

    def __len__(self) -> int:
        return len(self._tables)

    @property
    def rejection(self) -> float:
        return self._tables.rejection

    def _across(self, tiles: NDArray[np.void], fraction: Array | float) -> tuple[Array, Array]:
        """v and 1 - v, at a fraction of the way across each tile."""
        length, at_top = np.array(self._branches.extents)[tiles["branch"].astype(int)].T
        distance = abs(tiles["start"] + fraction * tiles["width"])
        distance[KINDS[tiles["kind"].astype(int)] == "ramp"] = np.nan  # a ramp is too thin to place
        near_b = tiles["width"] < 0
        b = np.where(near_b, distance, length - distance) / np.pi
        rest = np.where(near_b, np.pi - distance, (np.pi - length) + distance) / np.pi
        return np.where(at_top, rest, b), np.where(at_top, b, rest)

    @staticmethod
    def _up(tiles: NDArray[np.void], fraction: Array | float) -> Array:
        """-log(u), at a fraction of the way up each tile."""
        w, part = tiles["w"], fraction * tiles["q"]
        choices = w - np.log1p(-part), w - np.log(part), np.full_like(w, np.nan)
        return np.choose(tiles["kind"].astype(int), choices)

    def _measure(self) -> Extents:
        tiles = self._tables.table()
        v, complement = np.stack([self._across(tiles, 0.0), self._across(tiles, 1.0)], axis=-1)
        ends = [self._up(tiles, fraction) for fraction in (0.0, 1.0)]
        w = -np.sort(-np.stack(ends, axis=-1))
        inner = np.stack([tiles["inner_most"], tiles["inner_least"]], axis=-1)
        inner = np.clip(inner, w[:, 1:], w[:, :1])
        return Extents(
            np.exp(-w),
            w,
            np.sort(v),
            -np.sort(-complement),
            np.exp(-inner),
            inner,
            tiles["area"] / tiles["area"].sum(),
            KINDS[tiles["kind"].astype(int)],
        )

    def _candidates(self, count: int, rng: Generator) -> Candidates:
        words = rng.integers(2**64, size=(count, 2), dtype=np.uint64)
        index, across, up, x = self._tables.candidates(words)
        tiles = self._tables.table()[index.astype(int)]
        return Candidates(self._up(tiles, up), *self._across(tiles, across), ~np.isnan(x))
