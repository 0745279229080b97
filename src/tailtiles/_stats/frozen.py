"""A family with its parameters given, as SciPy's frozen laws are.

SciPy's constructor builds the family anew, docstring and all, which takes as long as hundreds of
draws. It also loses the parameterization. Here a frozen law takes a shallow copy of its family.
"""

from functools import cached_property
from typing import Any

from scipy import stats

ScipysFrozen: Any = type(stats.uniform())


class _Frozen(ScipysFrozen):
    """A law with its parameters, and a `random_state` of its own."""

    def __init__(self, family: Any, /, *args: Any, **kwds: Any) -> None:
        family._parameters(*args, **kwds)  # a call that lacks a shape fails here, as in SciPy
        self.args, self.kwds, self.dist = args, kwds, object.__new__(type(family))
        self.dist.__dict__ = vars(family).copy()
        # As in SciPy, a `random_state` that was set on the family stays with the family.
        self.dist.random_state = family._seed

    def _unit_support(self) -> Any:
        shapes = self.dist._parameters(*self.args, **self.kwds)[: self.dist.numargs]
        return self.dist.support(*shapes)

    # The ends of the support at loc 0 and scale 1, which few callers ask for.
    a = cached_property(lambda self: self._unit_support()[0])
    b = cached_property(lambda self: self._unit_support()[1])

    def rvs(self, size: Any = None, random_state: Any = None) -> Any:
        """Exact draws, as from the family's `rvs`."""
        if size is None and random_state is None:  # merging keywords takes about as long as a draw
            return self.dist.rvs(*self.args, **self.kwds)
        return self.dist.rvs(*self.args, size=size, random_state=random_state, **self.kwds)


class FrozenLevyStable(_Frozen):
    """A stable law with its parameters, and a parameterization of its own."""

    @property
    def parameterization(self) -> str:
        """``"S1"`` or ``"S0"``. Setting it changes this law alone."""
        return str(self.dist.parameterization)

    @parameterization.setter
    def parameterization(self, value: str) -> None:
        self.dist.parameterization = value
        for end in "a", "b":
            self.__dict__.pop(end, None)
