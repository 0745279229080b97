"""Drawing from tiles of a user's map: what squares and rectangles share."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.random import BitGenerator, Generator
from numpy.typing import NDArray

from .._base.arguments import Array
from .._base.caller import quiet
from .._base.regions import Region, contains
from .._base.tiling import Candidates, Extents, Tiling
from .._native import core
from .user_map import UserMap, beyond, refuse

Mask: TypeAlias = NDArray[np.bool_]

BLOCK = 2**14  # points that f takes at once while tiles are built
DRAW_BLOCK = 2**15  # and while they are drawn from


class TooSmallError(ValueError):
    """The region is beyond the reach of one kind of tile."""


class Rows(NamedTuple):
    """Tiles' ranges and chances, the inner ones first."""

    u: Array
    v: Array
    probability: Array
    inner_count: int


class Cover(ABC):
    """Tiles that cover a region's preimage. Each is inner, or crossed by an isoline."""

    fewest_words: int
    kind: str
    rejection: float

    def __init__(self, f: UserMap, region: Region) -> None:
        self.f, self.region, self.noise = f, region, f.probe()
        self.lows, self.highs = np.array(region).T

    def classify(self, least: Array, most: Array) -> tuple[Mask, Mask]:
        """Whether each range of values meets the region, and whether it also leaves it."""
        # The first interval that does not end below the values, or else the last.
        index = np.minimum(np.searchsorted(self.highs, least), len(self.highs) - 1)
        low, high = self.lows[index], self.highs[index]
        return (most >= low) & (least <= high), (least < low) | (most > high)

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def rows(self) -> Rows:
        """The tiles, for display."""

    @abstractmethod
    def points(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Mask]:
        """u and v, uniform in the tiles, and whether each point's tile is inner."""

    def attempt(self, count: int, bit_generator: BitGenerator) -> tuple[Array, Array, Array, Mask]:
        """Candidates' u and v, their values, and whether they are accepted."""
        u, v, inner = self.points(count, bit_generator)
        x = self.f(u, v)
        inside = contains(self.region, x)
        for k in np.flatnonzero(inner & ~inside):  # only rounding may bring one here
            if beyond(x[k], self.lows, self.highs, self.noise).all():
                refuse(u[k], v[k])
            nearest = np.clip(x[k], self.lows, self.highs)
            x[k] = nearest[np.argmin(abs(nearest - x[k]))]
        return u, v, x, inner | inside

    def _rewind(self, bit_generator: BitGenerator, state: Mapping[str, Any], count: int) -> None:
        """Go back to the state, if a copy shows that only our candidates were drawn since."""
        replay = copy.deepcopy(bit_generator)
        replay.state = state
        for done in range(0, count, DRAW_BLOCK):
            self.points(min(count - done, DRAW_BLOCK), replay)
        core.replace_state(bit_generator, replay.state, state)

    @quiet
    def fill(self, bit_generator: BitGenerator, out: Array) -> int:
        """Fill `out`. If f fails on the way, it and the generator are left as they were."""
        state, draws = None, np.empty_like(out)
        with suppress(Exception):  # a third party's may be unreadable
            state = bit_generator.state
        done = tried = 0
        try:
            while done < len(out):
                count = min(len(out) - done, DRAW_BLOCK)
                tried += count
                _, _, x, accepted = self.attempt(count, bit_generator)
                kept = x[accepted]
                draws[done : done + len(kept)] = kept
                done += len(kept)
        except Exception:
            if state is not None:
                with suppress(Exception):  # or cannot be copied, and f's error matters more
                    self._rewind(bit_generator, state, tried)
            raise
        out[:] = draws
        return self.fewest_words * tried

    def one(self, bit_generator: BitGenerator) -> float:
        """A single draw."""
        out = np.empty(1)
        self.fill(bit_generator, out)
        return float(out[0])


class CoverTiling(Tiling):
    """The tiles of a `Transform`."""

    _tables: Cover

    def __init__(self, cover: Cover) -> None:
        self._tables = cover

    def __len__(self) -> int:
        return len(self._tables)

    @property
    def rejection(self) -> float:
        return self._tables.rejection

    def _measure(self) -> Extents:
        u, v, probability, inner_count = self._tables.rows()
        inner = np.where(np.arange(len(u))[:, None] < inner_count, u, u[:, :1])
        kind = np.full(len(u), self._tables.kind)
        return Extents(u, -np.log(u), v, 1 - v, inner, -np.log(inner), probability, kind)

    def _candidates(self, count: int, rng: Generator) -> Candidates:
        u, v, _, accepted = self._tables.attempt(count, rng.bit_generator)
        return Candidates(-np.log(u), v, 1 - v, accepted)
