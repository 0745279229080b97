"""The oracle against results that share nothing with it, and the tables against the oracle."""

import pytest
from flint import arb

import cases
import oracle
from oracle import INF, PI, MittagLeffler, Stable


def close(got, want, tolerance=1e-17):
    return float(abs(got / want - 1)) < tolerance


def test_closed_forms():
    assert close(Stable(2).mass(60, INF), arb(30).erfc() / 2)
    assert close(Stable(0.5, 1).mass(-INF, 1e-4), (1 / (2 * arb(1e-4))).sqrt().erfc())
    assert close(MittagLeffler(0.5).mass(900.0, INF), arb(900).exp() * arb(30).erfc())


@pytest.mark.parametrize(
    ("alpha", "beta", "x"),
    [(0.3, -0.7, 2), (0.93, 1, 1e5), (1.999999, -0.9, 1e20), (1.2, 0.5, 1e30)],
)
def test_tail_series(alpha, beta, x):
    a = arb(alpha)
    tau = beta * (PI * a / 2).tan()
    height, angle = (1 + tau * tau).sqrt(), PI * a / 2 + tau.atan()
    terms = (
        -((-height) ** k)
        * (a * k).gamma()
        / arb(k + 1).gamma()
        * (k * angle).sin()
        * arb(x) ** (-a * k)
        for k in range(1, 200 if alpha < 1 else 12)  # only asymptotic above 1
    )
    assert close(Stable(alpha, beta).mass(x, INF), sum(terms) / PI)


@pytest.mark.parametrize(
    ("alpha", "beta", "x"), [(1.5, 0.5, 1.0), (1.4, -1, 6.0), (1.8, 0.3, -1e-7)]
)
def test_body_series(alpha, beta, x):
    a = arb(alpha)
    tau = beta * (PI * a / 2).tan()
    c, angle = (1 + tau * tau) ** (1 / (2 * a)), PI / 2 + tau.atan() / a
    terms = (
        -(1 + k / a).gamma() / arb(k + 1).gamma() * (k * angle).sin() * (-x / c) ** k
        for k in range(1, 900)
    )
    assert close(Stable(alpha, beta).pdf(x), sum(terms) / (PI * x))


@pytest.mark.parametrize(("alpha", "t"), [(0.125, 1.0), (0.999999, 30.0)])
def test_mittag_leffler_series(alpha, t):
    want = sum((-(arb(t) ** alpha)) ** k / (arb(alpha) * k + 1).gamma() for k in range(900))
    assert close(MittagLeffler(alpha).mass(t, INF), want)


def test_s0_is_continuous_at_alpha_1():
    near = Stable(1 + 2**-50, 0.6, parameterization="S0")
    assert close(near.pdf(-3.0), Stable(1, 0.6).pdf(-3.0), 1e-13)


@pytest.mark.parametrize("name", ["points", "random_points", "regions", "random_regions"])
def test_tables_come_from_the_oracle(name):
    row = cases.table(name)[1]
    values = (oracle.point_values if "x" in row else oracle.region_values)(row)
    assert all(cases.error(value, row[key]) < 1e-15 for key, value in values.items())
