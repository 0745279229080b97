"""The stable and the Mittag-Leffler family: their parameters, draws and fits."""

from typing import Any

from scipy import stats

from .._base.arguments import MITTAG_LEFFLER
from .._base.parameterizations import scale_shift
from . import fitting
from .continuous import Continuous
from .draws import draw
from .frozen import FrozenLevyStable

ScipysLevyStable: Any = type(stats.levy_stable)


# SciPy's class gives only its tuning attributes, its shapes' ranges and its quick estimate.
class LevyStable(Continuous, ScipysLevyStable):
    """The Lévy alpha-stable law, in place of `scipy.stats.levy_stable`.

    It is an instance of `scipy.stats.rv_continuous`, with all its members: `rvs`, `pdf`, `logpdf`,
    `cdf`, `logcdf`, `sf`, `logsf`, `ppf`, `isf`, `support`, `interval`, `median`, `mean`, `var`,
    `std`, `stats`, `moment`, `entropy`, `expect`, `nnlf` and `fit`. Calling it freezes the
    parameters. The values are those of `tailtiles.Stable`, and the draws those of
    `tailtiles.stable`, so a seed does not give SciPy's draws.

    Parameters
    ----------
    alpha : array_like
        The index, from 1e-7 to 2. At 2 the law is normal, with variance ``2 * scale**2``.
    beta : array_like
        The skewness, in [-1, 1].
    loc, scale : array_like, optional
        A location within 1e304 of 0, which is the default, and a positive, finite scale, 1 by
        default.

    Attributes
    ----------
    parameterization : {"S1", "S0"}
        What `loc` means, "S1" by default. S0 is continuous in alpha; S1 jumps at alpha = 1 unless
        beta is 0. Setting it reaches every user of this object, in every thread. A frozen law
        has its own, and a pickle keeps it. Any other value is a `RuntimeError` on the next call.
    random_state : RandomState or Generator
        What `rvs` draws from by default: at first, NumPy's global `RandomState`.
    pdf_default_method, cdf_default_method, quad_eps
        These and SciPy's other tuning attributes can be read and set, and change nothing.

    Notes
    -----
    All the arguments broadcast. Bad parameters give NaN; `rvs` raises for a bad shape or scale.

    Arrays of `loc` and `scale` cost little more than scalars. Arrays of `alpha` and `beta` are
    served one distinct pair at a time, each with its own set-up.

    `_fitstart(data)` is SciPy's own quick estimate from five quantiles. `fit` does not need it.

    Examples
    --------
    >>> from tailtiles.stats import levy_stable
    >>> x = levy_stable.rvs(1.5, 0, loc=3, scale=2, size=10_000, random_state=1)
    >>> np.round(levy_stable.fit(x, fbeta=0), 1).tolist()
    [1.5, 0.0, 3.0, 2.0]
    >>> frozen = levy_stable(1.5, 0.5)
    >>> frozen.parameterization = "S0"
    >>> print(round(frozen.mean(), 9), levy_stable.mean(1.5, 0.5))
    0.5 0.0
    """

    parameterization = "S1"

    def __init__(self, *, parameterization: str | None = None, **kwds: Any) -> None:
        super().__init__(**{"name": "levy_stable", "shapes": "alpha, beta"} | kwds)
        if parameterization is not None:
            self.parameterization = parameterization

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "parameterization": self.parameterization}

    def freeze(self, /, *args: Any, **kwds: Any) -> FrozenLevyStable:
        """The law with these parameters, and the parameterization that is in force."""
        frozen = FrozenLevyStable(self, *args, **kwds)
        frozen.dist.parameterization = self._in_force()  # the copy misses one set on the class
        return frozen

    __call__ = freeze

    def _in_force(self) -> str:
        if (name := self.parameterization) not in ("S1", "S0"):
            raise RuntimeError(f"parameterization must be 'S1' or 'S0', got {name!r}")
        return name

    def _parameters(self, alpha: Any, beta: Any, loc: Any = 0, scale: Any = 1) -> tuple[Any, ...]:
        return alpha, beta, loc, scale

    def rvs(
        self,
        alpha: Any,
        beta: Any,
        loc: Any = 0,
        scale: Any = 1,
        size: Any = None,
        *,
        random_state: Any = None,
    ) -> Any:
        """Exact draws: those of `tailtiles.stable`, bit for bit.

        Parameters
        ----------
        alpha, beta, loc, scale : array_like
            They broadcast. A scale of 0 gives `loc`. So does a `loc` that is NaN or infinite,
            which changes no other element's draw.
        size : int or tuple of ints, optional
            The shape of the result. By default, it is that of the parameters.
        random_state : None, int, RandomState or Generator, optional
            An integer seeds a new `RandomState`. None is this object's `random_state`, which
            at first is NumPy's global one, so that `numpy.random.seed` works.

        Raises
        ------
        ValueError
            For a bad shape or scale. No random number is then taken.
        """
        rng = self.random_state if random_state is None else random_state
        return draw(self._in_force(), alpha, beta, loc, scale, size, rng)

    _rvs = rvs

    def _fitstart(self, data: Any) -> Any:
        return super()._fitstart(fitting.rough_values(data))

    def _for_hooks(self, theta: Any) -> Any:
        """Parameters with which (x - loc) / scale has the unit law, as SciPy's fits assume."""
        alpha, beta, loc, scale = theta
        if scale > 0:
            loc = loc + scale * scale_shift(self._in_force(), float(alpha), beta, scale)
        return alpha, beta, loc, scale

    # SciPy's fits minimise these two, and have no public way to learn how the scale moves a law.
    def _penalized_nnlf(self, theta: Any, x: Any) -> Any:
        return super()._penalized_nnlf(self._for_hooks(theta), x)

    def _penalized_nlpsf(self, theta: Any, x: Any) -> Any:
        return super()._penalized_nlpsf(self._for_hooks(theta), x)


class MittagLefflerFamily(Continuous):
    """The Mittag-Leffler law, whose survival function is ``E_alpha(-((x - loc) / scale)**alpha)``.

    It is an instance of `scipy.stats.rv_continuous`, with the members and the conventions of
    `levy_stable`. The values are those of `tailtiles.MittagLeffler`, and the draws those of
    `tailtiles.mittag_leffler`, moved by `loc`.

    Parameters
    ----------
    alpha : array_like
        The index, from 1e-7 to 1. At 1 the law is exponential.
    loc, scale : array_like, optional
        The start of the support, 0 by default, and a positive, finite scale, 1 by default.

    Notes
    -----
    **For waiting times, give** ``floc=0`` **to** `fit`. The density is infinite at `loc`, so the
    likelihood grows without bound as `loc` nears the least value, and has no maximum. Without
    `floc`, `fit` puts `loc` as far under the least value as the next distinct one is above it, and
    maximises the likelihood in the other two. That errs by about ``scale * n**(-1 / alpha)``, far
    less than they do. If an observation is censored so that it may lie under the least exact
    value, `floc` is required.

    Examples
    --------
    >>> from tailtiles.stats import mittag_leffler
    >>> waits = mittag_leffler.rvs(0.7, loc=5, scale=2, size=10_000, random_state=1)
    >>> np.round(mittag_leffler.fit(waits), 1).tolist()
    [0.7, 5.0, 2.0]
    """

    def __init__(self, **kwds: Any) -> None:
        super().__init__(**{"name": "mittag_leffler", "shapes": "alpha", "a": 0.0} | kwds)

    def _in_force(self) -> str:
        return MITTAG_LEFFLER

    def _parameters(self, alpha: Any, loc: Any = 0, scale: Any = 1) -> tuple[Any, ...]:
        return alpha, 0.0, loc, scale

    def rvs(
        self,
        alpha: Any,
        loc: Any = 0,
        scale: Any = 1,
        size: Any = None,
        *,
        random_state: Any = None,
    ) -> Any:
        """Exact draws: those of `tailtiles.mittag_leffler`, bit for bit, plus `loc`.

        The arguments follow the rules of `levy_stable.rvs`.
        """
        rng = self.random_state if random_state is None else random_state
        return draw(MITTAG_LEFFLER, alpha, 0.0, loc, scale, size, rng)

    _rvs = rvs

    def _shape_info(self) -> list[Any]:
        # Only `stats.fit` and `make_distribution` ask, so only they fail if this class is renamed.
        from scipy.stats._distn_infrastructure import _ShapeInfo

        return [_ShapeInfo("alpha", False, (0, 1), (False, True))]

    def _fitstart(self, data: Any) -> tuple[float, float, float]:
        return fitting.guess_for_waits(data)
