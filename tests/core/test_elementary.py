"""The elementary functions, each within the error that its comment states."""

import math

import mpmath as mp
import numpy as np
import pytest

import coefficients
from tailtiles._native import probe


def spread(rng, low, high, count):
    return 10 ** rng.uniform(low, high, count)


def signed(rng, low, high, count):
    return spread(rng, low, high, count) * rng.choice([-1, 1], count)


FUNCTIONS = {
    "exp": (mp.exp, 1.5, lambda r, n: [r.uniform(-745, 709, n), signed(r, -20, 1, n)]),
    "expm1": (
        mp.expm1,
        2.5,
        lambda r, n: [r.uniform(-90, 709, n), r.uniform(-2, 2, n), signed(r, -300, 0, n)],
    ),
    "log": (
        mp.log,
        3,
        lambda r, n: [spread(r, -323, 308, n), r.uniform(0.3, 3, n), 1 + signed(r, -15, -1, n)],
    ),
    "log1p": (
        mp.log1p,
        3,
        lambda r, n: [spread(r, -300, 300, n), r.uniform(-1, 2, n), spread(r, -15, 0, n) - 1],
    ),
    "sin": (mp.sin, 3, lambda r, n: [r.uniform(-np.pi / 2, np.pi / 2, n), signed(r, -300, 0, n)]),
}


def ulps(got, want):
    return float(abs(got - want) / math.ulp(float(want)))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_error_in_ulps(name, rng, effort):
    exact, bound, points = FUNCTIONS[name]
    with mp.workdps(40):
        worst = max(
            ulps(probe.elementary(name, x), exact(x))
            for x in np.concatenate(points(rng, 5000 * effort))
        )
    print(f"{name}: {worst:.2f} ulp")
    assert worst < bound


def test_atan2(rng, effort):
    count = 10_000 * effort
    points = zip(spread(rng, -3, 1, count), signed(rng, -1, 1, count), strict=True)
    with mp.workdps(40):
        worst = max(ulps(probe.elementary("atan2", y, x), mp.atan2(y, x)) for y, x in points)
    print(f"atan2: {worst:.2f} ulp")
    assert worst < 3
    assert (probe.elementary("atan2", 0, 1), probe.elementary("atan2", 0, -1)) == (0, math.pi)


def test_log_gamma(rng, effort):
    for x in spread(rng, -7, 7, 2000 * effort):
        want = mp.loggamma(x)
        assert abs(probe.elementary("log_gamma", x) - want) < 2e-14 * max(1, abs(want))


@pytest.mark.parametrize(
    ("name", "x", "want"),
    [
        ("exp", 0, 1),
        ("exp", 710, math.inf),
        ("exp", math.inf, math.inf),
        ("exp", -math.inf, 0),
        ("exp", -745, 5e-324),
        ("expm1", -math.inf, -1),
        ("expm1", 5e-324, 5e-324),
        ("expm1", math.inf, math.inf),
        ("log", 0, -math.inf),
        ("log", 1, 0),
        ("log", math.inf, math.inf),
    ],
)
def test_special_values(name, x, want):
    assert probe.elementary(name, x) == want


@pytest.mark.slow
def test_generated_headers_are_current():
    with mp.workdps(coefficients.DIGITS):
        for path, text in coefficients.headers().items():
            assert path.read_text(encoding="utf-8") == text
