"""The members of a law that sum it up in one number."""

from typing import Literal, TypeAlias

from .._base.arguments import Real, choice, real
from .._base.caller import quiet
from .branched import Branched
from .integrals import moments
from .mode import mode_of

Kind: TypeAlias = Literal["raw", "central", "standardized", "absolute"]
KINDS = "raw", "central", "standardized", "absolute"
MOST_ORDER = 10_000  # a moment's rounding error grows with its order


class WithSummaries(Branched):
    """A law with its moments, mode and entropy."""

    __slots__ = ()

    @quiet
    def moment(self, order: Real, kind: Kind = "raw") -> float:
        """A moment of the law.

        Parameters
        ----------
        order : float
            A whole number from 0 up; or any real number, for an absolute moment. Its size is at
            most 10,000.
        kind : {"raw", "central", "standardized", "absolute"}, optional
            The mean of that power of X, of X less its mean, of that over its standard deviation,
            or of ``abs(X)``.

        Returns
        -------
        float
            One that diverges is infinite, or NaN if it does so with both signs.

        Examples
        --------
        >>> round(tt.Stable(1).moment(0.5, "absolute") ** 2, 9)
        2.0
        >>> round(tt.Stable(2).truncate(low=1e7).moment(3, "standardized"), 9)
        2.0
        """
        power, name = real("order", order), choice("kind", kind, KINDS)
        if not abs(power) <= MOST_ORDER:
            raise ValueError(f"order must be at most {MOST_ORDER:,} in size, got {order!r}")
        if name != "absolute" and not (power >= 0 and power.is_integer()):
            raise ValueError(
                f"order must be a whole number from 0 up, got {order!r}: only kind='absolute' "
                "takes any real one"
            )
        if power == 0:
            return 1.0
        if name == "absolute":
            return moments.absolute(self, power)
        if name == "raw":
            return moments.raw(self, int(power))
        return moments.central(self, int(power), standardized=name == "standardized")

    def mean(self) -> float:
        """The mean. That of a tail is its expected shortfall.

        One that diverges is infinite, or NaN if it does so with both signs.

        Examples
        --------
        >>> round(tt.Stable(1.8).truncate(low=1e6).mean())
        2250000
        """
        return self.moment(1)

    def var(self) -> float:
        """The variance: infinite with a heavy tail, and NaN where the mean is.

        Examples
        --------
        >>> tt.Stable(2).var(), tt.Stable(1.9).var()
        (2.0, inf)
        """
        return self.moment(2, "central")

    @quiet
    def std(self) -> float:
        """The standard deviation, which may be a double where the variance is not.

        It is infinite with a heavy tail, and NaN where the mean is.

        Examples
        --------
        >>> tt.MittagLeffler(1, scale=1e200).std()
        1e+200
        """
        return moments.deviation(self)

    @quiet
    def mode(self) -> float:
        """Where the density is greatest.

        Examples
        --------
        >>> round(tt.Stable(0.5, 1, scale=3).mode(), 9)
        1.0
        """
        return mode_of(self)

    @quiet
    def entropy(self) -> float:
        """The differential entropy, in nats.

        Examples
        --------
        >>> tt.MittagLeffler(1).entropy()
        1.0
        """
        return moments.entropy(self)
