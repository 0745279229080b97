"""For each special case of the probe and the quadrature, a map that goes wrong without it."""

import numpy as np
import pytest
from scipy.special import ndtri

import maps
import tailtiles as tt


@pytest.mark.parametrize(
    ("f", "low", "high"),
    [
        (lambda u, v: u / (u + v), 2, np.inf),
        (lambda u, v: np.exp(ndtri(u)), -np.inf, 0),
    ],
    ids=["no line passes its patch's corner", "a fading value tends to 0"],
)
def test_a_region_beyond_the_support_has_no_mass(f, low, high):
    assert tt.Transform(f).truncate(low, high).mass == 0


@pytest.mark.parametrize(
    ("f", "low"),
    [
        (lambda u, v: np.log(-np.log(1 - u)), 30),
        (lambda u, v: np.floor(-np.log(1 - u) / 7), 9),
        (lambda u, v: np.tan(np.pi * (0.5 - u)), 1e17),
    ],
    ids=["the logarithm of a logarithm diverges", "long steps", "a stall"],
)
def test_a_region_beyond_the_last_good_point_is_not_taken_for_empty(f, low):
    with pytest.raises(ValueError, match="unresolved"):
        _ = tt.Transform(f).truncate(low=low).mass


def test_a_limit_at_a_break_is_rounded():
    law = tt.Transform(lambda u, v: 2 + abs(v - 0.3) ** 0.5, v_breaks=0.3)
    assert law.ppf(0) == 2


def test_an_underflow_is_no_atom():
    assert tt.Transform(lambda u, v: u**20).pdf(0) == np.inf


def test_an_overflow_on_the_way_is_never_drawn():
    """Too few candidates meet one for a sample to show it."""
    law = tt.Transform(lambda u, v: np.sqrt(u**-2.0 - 1), tiles="rectangles").truncate(low=1e140)
    with np.errstate(over="ignore"):
        x, is_accepted = law._cover().judge(
            np.array([1e-150, 1e-200]), np.full(2, 0.5), np.ones(2, bool)
        )
    assert (x[1], *is_accepted) == (np.inf, True, False)


def noisy(u, v):
    return maps.gamma(u, v) * (1 + 4e-10 * np.sin(1e15 * v))


# A map, a call, and a count of f's evaluations that it would pass without the special case.
WORK = {
    "tiny columns are left out": (
        lambda u, v: np.log(v) - np.log(u * v) + v,
        lambda law: law.cdf(1),
        30_000,
    ),
    "a panel is cut at a step": (
        lambda u, v: np.ceil(5 * v) + ndtri(u),
        lambda law: law.cdf(3.2),
        30_000,
    ),
    "noise is not chased": (noisy, lambda law: law.cdf(2), 100_000),
    "a cell is cut at a repeated value": (
        lambda u, v: np.minimum(u, 0.31) + np.maximum(u - 0.5, 0),
        lambda law: law.ppf([0.4, 0.5]),
        140_000,
    ),
    "crowded atoms get no cells": (
        lambda u, v: np.floor(1e6 * u),
        lambda law: law.cdf(np.linspace(0, 1e6, 200)),
        500_000,
    ),
}


@pytest.mark.parametrize(("f", "call", "most"), WORK.values(), ids=WORK)
def test_work_that_is_saved(f, call, most):
    call(law := tt.Transform(f))
    assert law._distribution.measure.areas.solver.evaluations < most
