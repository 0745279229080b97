"""Manners towards the calling program: whose line a warning names, and floating-point flags."""

import functools
import sys
import warnings
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numpy as np

from .._native import core

P = ParamSpec("P")
T = TypeVar("T")


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "tailtiles":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def quiet(function: Callable[P, T]) -> Callable[P, T]:
    """Keep a function's overflows and NaNs from the caller.

    `numpy.errstate` alone would leave the CPU's flags set, for an enclosing ufunc to report.
    """

    @functools.wraps(function)
    def quietly(*args: P.args, **kwargs: P.kwargs) -> T:
        with core.Floating(), np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return quietly
