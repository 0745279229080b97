"""What every law here is: an immutable value, made of parameters and a region."""

import math
from collections.abc import Callable
from typing import Any, Self, TypeVar

from . import regions
from .arguments import Real
from .immutable import Immutable
from .regions import LINE, Intervals, Region

T = TypeVar("T")
PICKLE_FORMATS = 1, 2  # format 2 added a Transform's `tiles`


class Conditioned(Immutable):
    """A law on a region. Subclasses' constructors take the keys of `_parameters`."""

    __slots__ = ("__weakref__", "_kept", "_map", "_parameters", "_region")
    _parameters: dict[str, Any]
    _map: Any  # what the parameters make of the unit square
    _region: Region
    _kept: dict[str, Any]

    def _assign(self, parameters: dict[str, Any], map_: object, region: Region = LINE) -> None:
        assign = object.__setattr__  # twice as quick as `_set`, where many laws are made
        assign(self, "_parameters", parameters)
        assign(self, "_map", map_)
        assign(self, "_region", region)
        assign(self, "_kept", {})

    def _keep(self, name: str, build: Callable[[], T]) -> T:
        """Build a table on first use. Threads that race build equal ones, and keep the first."""
        table: T | None = self._kept.get(name)
        return self._kept.setdefault(name, build()) if table is None else table

    def _whole_support(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def _open_ends(self, low: float, high: float) -> tuple[float, float]:
        """Give one form to all bounds that reach the support's ends, so that equal laws are ==."""
        return low, high

    def truncate(
        self, low: Real = -math.inf, high: Real = math.inf, *, intervals: Intervals | None = None
    ) -> Self:
        """This law, conditioned on a region. Truncating again intersects.

        Parameters
        ----------
        low, high : float, optional
            Bounds, in the units of the draws.
        intervals : sequence of (low, high) pairs, optional
            Their union, instead of `low` and `high`: up to 10,000, in any order.

        Returns
        -------
        law
            Of the same class.

        Examples
        --------
        >>> tt.Stable(1.5).truncate(low=0).truncate(intervals=[(-3, 1), (2, 4)]).intervals
        ((0.0, 1.0), (2.0, 4.0))
        """
        asked = regions.parse(low, high, intervals)
        region = regions.restrict(asked, self._region, self._whole_support())
        first, last = self._open_ends(region[0][0], region[-1][1])
        region = ((first, region[0][1]), *region[1:])
        region = (*region[:-1], (region[-1][0], last))
        law = object.__new__(type(self))
        law._assign(self._parameters, self._map, region)
        return law

    @property
    def intervals(self) -> Region:
        """The region, as (low, high) pairs in order."""
        return regions.clip(self._region, self._whole_support())

    def _key(self) -> tuple[object, ...]:
        return type(self), *self._parameters.values(), self._region

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Conditioned) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self._parameters.items())
        return f"{type(self).__name__}({arguments}){regions.truncate_call(self._region)}"

    def _pickle_format(self) -> int:
        """The oldest format that holds this law, so that older releases can open its pickle."""
        return 1

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": self._pickle_format(),
            "parameters": self._parameters,
            "intervals": self._region,
        }

    def _restore(self, **parameters: Any) -> None:
        """Become the whole law that a pickle's parameters describe."""
        law = type(self)(**parameters)
        self._assign(law._parameters, law._map)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] not in PICKLE_FORMATS:
            raise ValueError(f"this law was pickled in format {state['format']}: upgrade tailtiles")
        self._restore(**state["parameters"])
        law = self.truncate(intervals=state["intervals"])
        self._assign(law._parameters, law._map, law._region)
