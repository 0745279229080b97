"""A law's parameters as plain numbers, and the space in which a search may move them.

A search tries hundreds of laws, so it keeps each as a tuple, with no checks and no tables. One
stable law has two locations. That in S0 is continuous in alpha. That in S1 is less by the *offset*,
beta tan(pi alpha / 2) scale, which runs off to infinity on each side of alpha = 1.
"""

import math
from typing import NamedTuple

from ..._base.arguments import MITTAG_LEFFLER
from ..._base.parameterizations import scale_shift
from ..._native import core

NAMES = "alpha", "beta", "loc", "scale"
# An ascent nears a bound without reaching it, so within this ratio alpha counts as the least.
NEAR_LEAST_ALPHA = 1.002


class Parameters(NamedTuple):
    """One law of either family. A Mittag-Leffler law has beta and loc of 0."""

    parameterization: str  # "S0", "S1" or MITTAG_LEFFLER
    alpha: float
    beta: float
    loc: float
    scale: float

    def moved(self, **values: float) -> "Parameters":
        """A copy in which the named parameters have these values."""
        return Parameters(self.parameterization, *map(values.get, NAMES, self[1:]))

    def get(self, name: str) -> float:
        """The parameter of that name."""
        return float(getattr(self, name))

    @property
    def is_one_sided(self) -> bool:
        """Whether this is a stable law whose support has an end."""
        return self.alpha < 1 and abs(self.beta) == 1

    @property
    def unit_loc(self) -> float:
        """The m for which this law is m + scale X, where X has the unit law of its shape."""
        parameterization, alpha, beta, loc, scale = self
        return loc + scale * float(scale_shift(parameterization, alpha, beta, scale))

    @property
    def rough_mode(self) -> float:
        """How far the density's highest point lies from loc, roughly."""
        if self.parameterization == MITTAG_LEFFLER:
            return 0.0
        return self.scale * float(core.Branches(*self[:3], 0, 1).rough_mode())

    @property
    def offset(self) -> float:
        """The location in S0 less that in S1."""
        if self.alpha == 1:
            return self.scale * float(scale_shift("S1", self.alpha, self.beta, self.scale))
        return self.scale * core.Branches("S1", self.alpha, self.beta, 0, 1).tau

    def offset_gradient(self) -> dict[str, float]:
        """The offset's derivative in each parameter. At alpha = 1, that in alpha means nothing."""
        per_beta = self.moved(beta=1).offset
        # The derivative of s log(s) is log(s) + log(e).
        per_scale = self.offset / self.scale + scale_shift("S1", self.alpha, self.beta, math.e)
        per_alpha = self.beta * self.scale * math.pi / 2 * (1 + (per_beta / self.scale) ** 2)
        return {"alpha": per_alpha, "beta": per_beta, "loc": 0.0, "scale": per_scale}

    def to(self, parameterization: str) -> "Parameters":
        """The same law, in that parameterization."""
        if parameterization == self.parameterization:
            return self
        loc = self.loc + self.offset if parameterization == "S0" else self.loc - self.offset
        return self._replace(parameterization=parameterization, loc=loc)


class Space(NamedTuple):
    """The laws that a search may try: those with the held values, and alpha from the least up."""

    parameterization: str  # the one that the user asked for, in which a held loc is held
    held: dict[str, float]
    least_alpha: float

    @property
    def is_stable(self) -> bool:
        """Whether the family is the stable one, and not Mittag-Leffler."""
        return self.parameterization != MITTAG_LEFFLER

    @property
    def most_alpha(self) -> float:
        """The greatest alpha of the family."""
        return 2.0 if self.is_stable else 1.0

    @property
    def free(self) -> list[str]:
        """The names of the parameters that are not held."""
        return [name for name in NAMES if name not in self.held]

    @property
    def for_starts(self) -> str:
        """The parameterization in which to place a start: S0, whose loc lies in the law's bulk."""
        return self.parameterization if "loc" in self.held else "S0"

    @property
    def holds_loc_in_s1(self) -> bool:
        """Whether loc is held in S1, so that any change of shape moves the law's bulk too."""
        return self.parameterization == "S1" and "loc" in self.held

    @property
    def is_split_at_alpha_1(self) -> bool:
        """Whether no ascent can cross alpha = 1, beside which a skewed law runs off to infinity."""
        is_skewed = self.held.get("beta") != 0
        return self.holds_loc_in_s1 and is_skewed and "alpha" in self.free and self.least_alpha < 1

    @property
    def parts(self) -> list["Space"]:
        """This space, and its laws of alpha = 1 if no ascent from elsewhere can reach them."""
        return [self, self.holding(alpha=1.0)] if self.is_split_at_alpha_1 else [self]

    def has_reached_least_alpha(self, alpha: float) -> bool:
        """Whether a free alpha has come down to the least that is searched, or as good as."""
        return "alpha" in self.free and alpha < NEAR_LEAST_ALPHA * self.least_alpha

    def holding(self, **values: float) -> "Space":
        """The part of this space in which the named parameters have these values."""
        return self._replace(held=self.held | values)

    def without_meaningless(self) -> "Space":
        """With beta held at 0 if alpha is held at 2, where a free beta would have no effect."""
        is_meaningless = self.held.get("alpha") == 2 and "beta" in self.free
        return self.holding(beta=0.0) if is_meaningless else self

    def bounds(self, name: str) -> tuple[float, float]:
        """The least and the greatest value of the parameter of that name."""
        if name == "alpha":
            return self.least_alpha, self.most_alpha
        return {"beta": (-1, 1), "loc": (-math.inf, math.inf), "scale": (0, math.inf)}[name]

    def admit(self, p: Parameters) -> Parameters:
        """The law p, with the held values put in."""
        return (p.to(self.parameterization) if "loc" in self.held else p).moved(**self.held)
