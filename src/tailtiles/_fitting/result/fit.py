"""The result of a fit: the law, its errors, its printed table and its pickle.

A `Fit` keeps the observations and the space, but no search. `interval` builds a new search from
them, so a fit that was unpickled can do all that a fresh one can.
"""

import math
from typing import Any, Generic, Self, TypeVar

from ..._base import regions
from ..._base.arguments import Array, Real, choice, real
from ..._base.caller import quiet
from ..._base.conditioned import Conditioned
from ..._base.extras import require_scipy
from ..._base.immutable import Immutable
from ..data.observations import Bounds, Observations
from ..likelihood.parameters import NAMES, Parameters, Space
from ..search.search import Search
from . import profile

L = TypeVar("L", bound=Conditioned)
# Format 2 adds each observation's own bounds. A fit without them is still written in format 1.
FORMAT_WITHOUT_BOUNDS, FORMAT_WITH_BOUNDS = 1, 2
SPACE_KEYS = "family", "held", "least_alpha"  # what both formats call the fields of a Space
# Of a printed estimate. With a loc of 1e9 and an error of 1, four digits alone would show nothing.
LEAST_DIGITS, MOST_DIGITS = 4, 17


class Fit(Immutable, Generic[L]):
    """A law fitted by maximum likelihood, from `Stable.fit` or `MittagLeffler.fit`.

    It is immutable and picklable, and prints as a table, with any warning that the fit gave. It
    holds a copy of the data, for `interval`.

    Examples
    --------
    >>> fit = tt.MittagLeffler.fit([1.0, 2.0, 6.0], alpha=1)
    >>> print(fit)
    MittagLeffler fitted to 3 observations: log-likelihood -6.296
             estimate  standard error
    alpha           1  held fixed
    scale           3  1.7
    """

    # A pickle's keys are these names, without the underscore.
    __slots__ = (
        "_doubt",
        "_law",
        "_log_likelihood",
        "_observations",
        "_root",
        "_space",
        "_truncated",
    )
    _truncated: L
    _law: L
    _log_likelihood: float
    _root: Array  # R in the covariance R R^T, which neither overflows nor underflows
    _observations: Observations
    _space: Space
    _doubt: str | None  # the warnings that the fit gave

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Fit comes from Stable.fit or MittagLeffler.fit")

    @classmethod
    def _of(cls, **members: object) -> Self:
        fit = object.__new__(cls)
        fit._set(**{f"_{name}": value for name, value in members.items()})
        return fit

    @property
    def law(self) -> L:
        """The fitted whole law."""
        return self._law

    @property
    def truncated(self) -> L:
        """The fitted law on the region that was recorded.

        With arrays of bounds, that is from the least `low` to the greatest `high`.
        """
        return self._truncated

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of the data under `law`, given their truncation and weights."""
        return self._log_likelihood

    @property
    def standard_errors(self) -> dict[str, float]:
        """The standard errors by the free parameters' names, from the observed information.

        They are in the parameterization that was asked for. A parameter on its boundary has NaN,
        and the others' errors are then those with it held there. At alpha = 2, beta is 0 with NaN.
        All are NaN if the search did not converge.
        """
        return {
            name: math.hypot(*row) for name, row in zip(self._space.free, self._root, strict=True)
        }

    @property
    @quiet
    def covariance(self) -> Array:
        """The covariance matrix of the estimates, in the order of `standard_errors`."""
        return self._root @ self._root.T

    @property
    def _estimate(self) -> Parameters:
        numbers = (self._law._parameters.get(name, 0.0) for name in NAMES)
        return Parameters(self._space.parameterization, *numbers)

    @quiet
    def interval(self, name: str, confidence: Real = 0.95) -> tuple[float, float]:
        """A confidence interval from the profile likelihood, which holds near a boundary too.

        Prefer it to the standard errors near alpha = 2 and beta = -1 or 1, and for truncated data.
        It costs a few fits, and needs SciPy.

        Parameters
        ----------
        name : str
            A free parameter.
        confidence : float, optional
            Between 0 and 1.

        Returns
        -------
        low, high : float
            An end that the data do not set is the end of the parameter's range. If alpha may
            be 1, the interval of `loc` in S1 is the whole line, unless beta is held at 0.

        Warns
        -----
        RuntimeWarning
            If the profile meets a law that is likelier than the fit.

        Examples
        --------
        >>> fit = tt.Stable.fit(tt.Stable(1.5).sample(2000, rng=1))
        >>> low, high = fit.interval("alpha")
        >>> low < 1.5 < high < low + 0.15
        True
        """
        if not self._space.free:
            raise ValueError(f"{name!r} has no interval: every parameter was held fixed")
        name, level = choice("name", name, tuple(self._space.free)), real("confidence", confidence)
        if not 0 < level < 1:
            raise ValueError(f"confidence must be between 0 and 1, got {confidence!r}")
        require_scipy("interval")
        search = Search(self._observations, self._space)
        return profile.interval(search, name, self._estimate, self.standard_errors[name], level)

    def _remark(self, name: str) -> str | None:
        """What is printed in place of a standard error, if anything."""
        value = self._estimate.get(name)
        if name in self._space.held:
            return "held fixed"
        if name == "beta" and self._estimate.alpha == 2:
            return "means nothing at alpha = 2"
        if name == "alpha" and self._space.has_reached_least_alpha(value):
            return "the least that is searched"
        if name == "alpha" and value == 1 and self._space.is_split_at_alpha_1:
            return "apart from its neighbours, as loc is held in S1"
        return "on its boundary" if value in self._space.bounds(name) else None

    def _cells(self, name: str) -> tuple[str, str]:
        """The estimate, to as many digits as its standard error allows, and that error."""
        value, digits = self._estimate.get(name), LEAST_DIGITS
        if remark := self._remark(name):
            return f"{value:.{digits}g}", remark
        error = self.standard_errors[name]
        if 0 < error < abs(value):
            known = int(math.log10(abs(value)) - math.log10(error))
            digits = min(max(digits, known + 3), MOST_DIGITS)
        return f"{value:.{digits}g}", f"{error:.2g}"

    def _title(self) -> str:
        observations, title = self._observations, type(self._law).__name__
        if self._space.is_stable:
            title += f" ({self._space.parameterization})"
        noun = "observation" if observations.total == 1 else "observations"
        title += f" fitted to {observations.total:,.10g} {noun}"
        if censored := observations.pair_counts.sum():
            title += f" ({censored:,.10g} censored)"
        if observations.bounds:
            title += " with their own bounds"
        if observations.is_truncated:
            title += f" in {regions.describe(observations.region)}"
        return f"{title}: log-likelihood {self._log_likelihood:.3f}"

    def __repr__(self) -> str:
        rows = {"": ("estimate", "standard error")}
        rows |= {name: self._cells(name) for name in NAMES if name in self._law._parameters}
        width = max(len(value) for value, _ in rows.values()) + 3
        lines = [f"{name:6}{value:>{width}}  {remark}" for name, (value, remark) in rows.items()]
        doubts = [f"Warning: {self._doubt}."] if self._doubt else []
        return "\n".join([self._title(), *lines, *doubts])

    def __getstate__(self) -> dict[str, Any]:
        state = {name[1:]: getattr(self, name) for name in self.__slots__}
        # Plain containers, so that a pickle names no private class.
        state["space"] = dict(zip(SPACE_KEYS, self._space, strict=True))
        state["observations"] = self._observations._asdict()
        if bounds := state["observations"].pop("bounds"):
            return state | {"bounds": bounds._asdict(), "format": FORMAT_WITH_BOUNDS}
        return state | {"format": FORMAT_WITHOUT_BOUNDS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] not in (FORMAT_WITHOUT_BOUNDS, FORMAT_WITH_BOUNDS):
            raise ValueError(f"this fit was pickled in format {state['format']}: upgrade tailtiles")
        bounds = Bounds(**state["bounds"]) if state["format"] == FORMAT_WITH_BOUNDS else None
        self._set(**{name: state[name[1:]] for name in self.__slots__})
        self._set(_observations=Observations(**state["observations"], bounds=bounds))
        self._set(_space=Space(*(state["space"][key] for key in SPACE_KEYS)))
