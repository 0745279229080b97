"""The maps against the textbook formulas in high precision."""

import numpy as np
import pytest
from scipy import stats

import cases
import tailtiles as tt
from exact_map import ExactBranch
from oracle import PI
from tailtiles._laws.columns import square_map


def test_error_of_the_map(rng, effort):
    """The unit is eps (1 + 1 / alpha) (1 + |log z|) times the size of x and of its distance from
    the origin that its form measures from."""
    worst = 0
    for _ in range(400 * effort):
        row = cases.random_law(rng)
        params = row["params"]
        params.pop("loc", None), params.pop("scale", None)
        alpha, beta = params["alpha"], params.get("beta", 1)
        if alpha == 1 and beta == 0:
            continue  # the Cauchy law has no isolines to invert: see the next test
        branches = cases.whole_law(row)._branches
        for index, (length, _) in enumerate(branches.extents):
            exact = ExactBranch(row, index)
            share = np.r_[rng.uniform(0, 0.5, 6), 10 ** rng.uniform(-30, -1, 4)]
            v, w = length * share * rng.choice([-1, 1], 10), rng.exponential(size=10)
            for x, position, height in zip(branches.map(index, v, w), v, w, strict=True):
                want = exact.map(position, height)
                if not 1e-300 < abs(float(want)) < 1e300:
                    continue
                size = abs(float(want))
                if row["law"] == "stable":
                    tau = 0 if alpha == 1 else beta * (PI * alpha / 2).tan()
                    z = want + tau if params["parameterization"] == "S0" else want
                    centred = alpha == 1 or exact.sign * tau > 8
                    size += 1 + abs(float(z - tau)) if centred else abs(float(z))
                unit = 2.0**-52 * (1 + 1 / alpha) * (1 + abs(np.log(size))) * size
                worst = max(worst, float(abs(x - want)) / unit)
    print(f"map: {worst:.2f} units")
    assert worst < 2


@pytest.mark.parametrize("alpha", [0.5, 1, 1.3, 2])
def test_the_papers_symmetric_map(alpha, rng):
    u, v = rng.uniform(0.01, 0.99, (2, 1000))
    phi = np.pi * (v - 0.5)
    inner = -np.log(u) * np.cos(phi) / np.cos((1 - alpha) * phi)
    want = np.sin(alpha * phi) / np.cos(phi) * inner ** (1 - 1 / alpha)
    assert cases.error(square_map(tt.Stable(alpha)._branches, u, v), want) < 1e-13


@pytest.mark.parametrize("beta", [-1, -0.3, 0.6, 1])
@pytest.mark.parametrize("step", [1e-12, -1e-12, 2**-52, -(2**-53)])
def test_s0_loses_no_digits_near_alpha_1(beta, step, rng):
    u, v = rng.uniform(0.01, 0.99, (2, 1000))
    near, at = (
        square_map(tt.Stable(a, beta, parameterization="S0")._branches, u, v) for a in (1 + step, 1)
    )
    assert cases.error(near, at) < 20 * abs(step) + 1e-13


@pytest.mark.parametrize("parameterization", ["S0", "S1"])
@pytest.mark.parametrize("alpha", [0.7, 1, 1.6, 2])
def test_parameters_mean_what_scipys_do(alpha, parameterization, rng, monkeypatch):
    monkeypatch.setattr(stats.levy_stable, "parameterization", parameterization)
    theirs = stats.levy_stable.rvs(alpha, 0.5, loc=2, scale=3, size=50_000, random_state=rng)
    ours = tt.stable(
        alpha, 0.5, loc=2, scale=3, parameterization=parameterization, size=50_000, rng=rng
    )
    assert stats.ks_2samp(ours, theirs).pvalue > cases.SIGNIFICANCE
