"""A law's parameters as plain numbers, and which of them a search may move."""

import math
from typing import NamedTuple

from ..._base.arguments import MITTAG_LEFFLER
from ..._base.parameterizations import scale_shift
from ..._native import core

NAMES = "alpha", "beta", "loc", "scale"
NEAR_LEAST_ALPHA = 1.002  # as a ratio


class Parameters(NamedTuple):
    """A Mittag-Leffler law has beta and loc of 0."""

    family: str
    alpha: float
    beta: float
    loc: float
    scale: float

    def moved(self, **values: float) -> "Parameters":
        """With other values for some."""
        return Parameters(self.family, *map(values.get, NAMES, self[1:]))

    def get(self, name: str) -> float:
        """One by its name."""
        return float(getattr(self, name))

    @property
    def is_one_sided(self) -> bool:
        """Whether it is a stable law whose support has an end."""
        return self.alpha < 1 and abs(self.beta) == 1

    @property
    def offset(self) -> float:
        """The location in S0 less that in S1."""
        if self.alpha == 1:
            return self.scale * float(scale_shift("S1", self.alpha, self.beta, self.scale))
        return self.scale * core.Branches("S1", self.alpha, self.beta, 0, 1).tau

    def offset_gradient(self) -> dict[str, float]:
        """Its derivatives. At alpha = 1 it has none in alpha."""
        per_beta = self.moved(beta=1).offset
        # The derivative of s log(s) is log(s) + log(e).
        per_scale = self.offset / self.scale + scale_shift("S1", self.alpha, self.beta, math.e)
        per_alpha = self.beta * self.scale * math.pi / 2 * (1 + (per_beta / self.scale) ** 2)
        return {"alpha": per_alpha, "beta": per_beta, "loc": 0.0, "scale": per_scale}

    def to(self, family: str) -> "Parameters":
        """The same law, in another parameterization."""
        if family == self.family:
            return self
        loc = self.loc + self.offset if family == "S0" else self.loc - self.offset
        return self._replace(family=family, loc=loc)


class Space(NamedTuple):
    """Where a search may go."""

    family: str  # in which a held loc is held
    held: dict[str, float]
    least_alpha: float

    @property
    def most_alpha(self) -> float:
        """The family's own bound."""
        return 1.0 if self.family == MITTAG_LEFFLER else 2.0

    @property
    def free(self) -> list[str]:
        """The names that are not held."""
        return [name for name in NAMES if name not in self.held]

    @property
    def is_split_at_alpha_1(self) -> bool:
        """Whether no ascent can cross alpha = 1, beside which a skewed law runs off to infinity."""
        is_held_in_s1 = self.family == "S1" and "loc" in self.held
        return is_held_in_s1 and "alpha" not in self.held and self.held.get("beta") != 0

    @property
    def pieces(self) -> list["Space"]:
        """The space itself, and its laws of alpha = 1 if no ascent from elsewhere can reach them."""
        is_apart = self.is_split_at_alpha_1 and self.least_alpha < 1
        return [self, self.holding(alpha=1.0)] if is_apart else [self]

    def has_reached_least_alpha(self, alpha: float) -> bool:
        """Whether a free alpha has come down to the least that is searched, or as good as."""
        return "alpha" in self.free and alpha < NEAR_LEAST_ALPHA * self.least_alpha

    def holding(self, **values: float) -> "Space":
        """With more held."""
        return self._replace(held=self.held | values)

    def without_meaningless(self) -> "Space":
        """With beta held at 0, if it is free and alpha is held at 2."""
        return (
            self.holding(beta=0.0) if self.held.get("alpha") == 2 and "beta" in self.free else self
        )

    def bounds(self, name: str) -> tuple[float, float]:
        """Of one parameter."""
        known = {
            "alpha": (self.least_alpha, self.most_alpha),
            "beta": (-1, 1),
            "scale": (0, math.inf),
        }
        return known.get(name, (-math.inf, math.inf))

    def admit(self, p: Parameters) -> Parameters:
        """p, with the held values put in."""
        return (p.to(self.family) if "loc" in self.held else p).moved(**self.held)
