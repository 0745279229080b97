"""Pickles name nothing of SciPy's, and those that users have stored open whole.

Both stored samples hold the objects of `samples`. Release 0.4 wrote the first, in format 1.
"""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tailtiles as tt
from tailtiles.stats import levy_stable, mittag_leffler

DATA = Path(__file__).parents[1] / "data"


def samples():
    stable, waits = copy.copy(levy_stable), copy.copy(mittag_leffler)
    stable.parameterization, stable.quad_eps = "S0", 1e-3
    laws = [stable(0.5, 1, scale=2), waits(0.7, loc=1), levy_stable([1.5, 1], 0.5, 3)]
    rng = np.random.default_rng(1)
    for each in stable, waits, *laws:
        each.random_state = rng
    return [stable, waits, *laws, stable.cdf, laws[1].sf]


def assert_whole(objects):
    stable, waits, one_sided, moved, pair, cdf, sf = objects
    assert (stable.parameterization, stable.quad_eps) == ("S0", 1e-3)
    assert (one_sided.parameterization, pair.parameterization) == ("S0", "S1")
    assert (one_sided.a, one_sided.support(), moved.support()) == (-1, (-2, np.inf), (1, np.inf))
    assert cdf(1, 1.5, 0.5) == tt.Stable(1.5, 0.5, parameterization="S0").cdf(1)
    assert sf(3) == waits.sf(2, 0.7) == tt.MittagLeffler(0.7).sf(2)
    assert moved.expect(np.tanh) == mittag_leffler.expect(np.tanh, (0.7,), loc=1)
    assert stable(0.5, 1).support() == (-1, np.inf)
    found = [stable.rvs(1.5, 0.5), waits.rvs(0.7), one_sided.rvs(), moved.rvs(), *pair.rvs()]
    rng = np.random.default_rng(1)  # the five share it
    want = [
        tt.stable(1.5, 0.5, parameterization="S0", rng=rng),
        tt.mittag_leffler(0.7, rng=rng),
        tt.stable(0.5, 1, scale=2, parameterization="S0", rng=rng),
        tt.mittag_leffler(0.7, rng=rng) + 1,
        *tt.stable([1.5, 1], 0.5, loc=3, rng=rng),
    ]
    assert_array_equal(found, want)


@pytest.mark.parametrize("name", ["stored_stats.pickle", "stored_stats_format_2.pickle"])
def test_stored_pickles_open(name):
    stored = (DATA / name).read_bytes()
    assert_whole(pickle.loads(stored))
    assert_whole(copy.deepcopy(pickle.loads(stored)))


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_a_new_pickle_names_nothing_of_scipys(protocol):
    stored = pickle.dumps(samples(), protocol)
    for word in b"scipy", b"_stats", b"_parse", b"_ctor_param", b"_random_state":
        assert word not in stored
    assert_whole(pickle.loads(stored))


def test_a_later_format_is_refused():
    state = levy_stable.__getstate__() | {"format": 3}
    with pytest.raises(ValueError, match="format 3: upgrade tailtiles"):
        copy.copy(levy_stable).__setstate__(state)
