"""Samples with several peaks or awkward ridges, each with the highest log-likelihood known."""

import collections

import numpy as np
import pytest

import tailtiles as tt
from simulations import log_likelihood, observed
from tailtiles._fitting.likelihood.likelihood import Likelihood
from tailtiles._fitting.search.ascent import TOLERANCE


@pytest.mark.parametrize(
    ("shape", "n", "seed", "highest"),
    [
        pytest.param((1.1, -0.5), 20, 3, -50.14048, id="a small sample"),
        pytest.param(
            (0.45, 0.5), 40, 20, -170.57721, id="the spike on another value, before the climb"
        ),
        pytest.param(
            (0.45, 0.5), 40, 17, -201.20333, id="the spike on another value, after the climb"
        ),
        pytest.param((0.3, 0.4), 250, 0, -1191.16271, id="a lower peak in loc may be a rival"),
        pytest.param((0.4, -0.7), 250, 28, -937.72693, id="so may a shoulder"),
    ],
)
def test_the_highest_of_several_peaks(shape, n, seed, highest):
    fit = tt.Stable.fit(tt.Stable(*shape).sample(n, rng=seed))
    assert fit.log_likelihood > highest - TOLERANCE


def test_censoring_that_hides_the_quantiles():
    law = tt.Stable(1.04, 1)
    x, cap = law.sample(1500, rng=88), law.ppf(0.2)
    fit = tt.Stable.fit(x[x <= cap], censored=[(cap, np.inf)] * np.sum(x > cap))
    assert fit.log_likelihood > -808.45144 - TOLERANCE


def test_starts_for_a_sliver_of_the_laws_middle():
    x = tt.Stable(1.2, -0.13).truncate(-0.49, 0.72).sample(1500, rng=0)
    assert tt.Stable.fit(x, low=-0.49, high=0.72).log_likelihood > -264.63967 - TOLERANCE


def test_a_start_whose_support_reaches_every_observation():
    law = tt.Stable(0.39, -1)
    arguments = observed(law, 300, np.random.default_rng(704), "binned")
    fit = tt.Stable.fit(**arguments, alpha=0.39, beta=-1)
    assert fit.log_likelihood >= log_likelihood(law, **arguments)


def test_coordinates_turn_logarithmic_beside_a_light_tail():
    x = tt.Stable(1.9999).truncate(low=6).sample(1200, rng=12)
    assert tt.Stable.fit(x, low=6, scale=1).log_likelihood > -446.11282 - TOLERANCE


def test_a_law_of_vanishing_scale_can_still_move():
    x = tt.Stable(0.5, -0.3).truncate(low=20).sample(1200, rng=2)
    with pytest.warns(RuntimeWarning, match="a law of vanishing scale is about as likely"):
        tt.Stable.fit(x, low=20)


@pytest.fixture
def evaluations(monkeypatch):
    """How many laws have been tried, by the size of the sample that they were tried on."""
    counts, at = collections.Counter(), Likelihood._at

    def counted(self, p):
        counts[self.observations.size] += 1
        return at(self, p)

    monkeypatch.setattr(Likelihood, "_at", counted)
    return counts


# One step of Newton's method takes 16 evaluations with four parameters, and 11 with three.
@pytest.mark.parametrize(
    ("law", "most"),
    [
        pytest.param(tt.Stable(1.7, 0.3), 16, id="the thinned sample's peak is a step away"),
        pytest.param(tt.Stable(0.7, 1), 14, id="one-sided data hold beta from the start"),
        pytest.param(tt.Stable(2), 21, id="a peak on a boundary keeps its Hessian"),
        pytest.param(tt.Stable(1.5, 0.5).truncate(low=-1.5), 18, id="a poor extreme is given up"),
    ],
)
def test_a_long_sample_is_seldom_gone_through(law, most, evaluations):
    tt.Stable.fit(law.sample(10**5, rng=1), low=law._region[0][0])
    assert 0 < evaluations[10**5] <= most


@pytest.mark.parametrize(("shape", "most"), [((1.7, 0.3), 300), ((0.3, 0), 1000)], ids=str)
def test_futile_ascents_are_stopped(shape, most, evaluations):
    """To climb from every start to its peak takes more than twice as many."""
    tt.Stable.fit(tt.Stable(*shape).sample(60, rng=1))
    assert 0 < evaluations[60] <= most
