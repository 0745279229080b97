"""Functions that take two arguments, but not as the uniforms u and v.

`Transform(norm.ppf)` would run, with v as the law's `loc`, and so draw from another law in silence.
So would `pareto(u, alpha=2)`. Values cannot show such a slip, so f's signature is read instead.
"""

import functools
import inspect
from contextlib import suppress

import numpy as np

from .._base.caller import warn

# A second parameter of one of these names is meant for v, even if it has a default.
NAMES_FOR_V = "v", "_v", "_"


def _unwrapped(f: object) -> object:
    """What a partial, a vectorized function or a decorated one calls."""
    if isinstance(f, functools.partial):
        return _unwrapped(f.func)
    if isinstance(f, np.vectorize):
        return _unwrapped(f.pyfunc)
    if not inspect.ismethod(f) and inspect.isroutine(inner := getattr(f, "__wrapped__", None)):
        return _unwrapped(inner)
    return f


def refuse_a_scipy_method(f: object) -> None:
    """Raise if f is a method of a SciPy law, such as `norm.ppf`."""
    method = _unwrapped(f)
    if not inspect.ismethod(method):
        return
    is_scipys = any(k.__module__.startswith("scipy.stats") for k in type(method.__self__).__mro__)
    quantile = next((name for name in ("ppf", "icdf") if hasattr(method.__self__, name)), None)
    # A method that the user has added to a subclass may well be a map.
    if is_scipys and quantile and not {"u", "v"} <= set(inspect.signature(method).parameters):
        raise TypeError(
            f"f must take two arrays, u and v, but it is the method {method.__name__} of a SciPy "
            "law, which would take v as a shape or as loc, or not at all. Wrap it, as in "
            f"lambda u, v: law.{quantile}(u), and give the law's parameters there"
        )


def check_signature(f: object) -> None:
    """Raise for a SciPy law's method, and warn if v would replace a default of f's."""
    if not callable(f):
        raise TypeError(f"f must be callable as f(u, v), got {f!r}")
    refuse_a_scipy_method(f)
    if isinstance(f, np.vectorize):
        f = f.pyfunc
    if isinstance(f, np.ufunc) or not callable(f):  # a ufunc's `out` does not change its values
        return
    parameters = []
    with suppress(TypeError, ValueError):  # a compiled function may have no signature
        parameters = list(inspect.signature(f).parameters.values())
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    for second in positional[1:2]:
        if second.default is not second.empty and second.name not in NAMES_FOR_V:
            warn(
                f"f is called as f(u, v), so its optional parameter {second.name!r} gets the "
                f"uniform v, and not its default {second.default!r}. For a function of u alone, "
                "pass lambda u, v: f(u). If this is meant, name the parameter v",
                RuntimeWarning,
            )
