"""How a map is refused: the accuracy that is promised, and the errors for what cannot be had.

A user sees each error as a ValueError. The classes let a fallback, such as that from the Ziggurat
to the rectangles, catch a refusal and nothing else. An exception from f, or from a mistake in this
package, reaches the caller.
"""

from typing import NoReturn

# The relative error from which a probability, density, quantile or draw is warned of or refused.
# The manual promises this figure.
MOST_UNRESOLVED = 1e-6
# The advice that ends each refusal of a tail that f cannot resolve.
MIRROR = (
    "Doubles resolve a tail to 5e-324 at u = 0 or v = 0, but only to 1e-16 at 1, at a break, or "
    "where f rounds its argument: mirror the map so that the tail lies at 0, with a formula that "
    "never forms 1 - u. So write -ndtri(u) or law.isf(u), and not ndtri(1 - u) or law.ppf(1 - u). "
    "Or widen the region"
)


class MapError(ValueError):
    """The map is not what it must be, or cannot give what was asked for."""


class TooSmallError(MapError):
    """The region is beyond the reach of one kind of tile."""


class TooManyKinksError(MapError):
    """The polynomials that a call needs would take too long."""


def refuse_nan(u: float, v: float) -> NoReturn:
    """Raise the error for a map that is undefined at this point."""
    raise MapError(
        f"f returned NaN at u={float(u)!r}, v={float(v)!r}: define it on the whole open unit "
        "square, and list any point where it is undefined as a break"
    )


def refuse_turn(u: float, v: float, axis: int | None = None) -> NoReturn:
    """Raise the error for a map that turns back near this point, along an axis if that is known."""
    name = "u or v" if axis is None else "uv"[axis]
    breaks = "u_breaks or v_breaks" if axis is None else f"{name}_breaks"
    raise MapError(
        f"f is not monotone in {name} near u={u:.6g}, v={v:.6g}: list each point where it turns "
        f"or jumps in {breaks}"
    )
