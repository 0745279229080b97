"""Laws as values."""

import copy
import pickle

import numpy as np
import pytest

import cases
import tailtiles as tt

LAWS = [
    tt.Stable(1.5),
    tt.Stable(1.5, 0.5, loc=0.1, scale=3, parameterization="S0").truncate(high=-5),
    tt.Stable(0.5, -1).truncate(intervals=[(-np.inf, -5), (-1, 2)]),
    tt.MittagLeffler(0.7, scale=2).truncate(1, 2),
]
VECTORS = [
    tt.IsotropicStable(1.5, 3, scale=0.1),
    tt.IsotropicStable(2, 2).truncate(high=3),
    tt.IsotropicStable(0.1, 5).truncate(intervals=[(0, 1), (2, np.inf)]),
    tt.IsotropicStable(1.5, 1).truncate(low=2).length,
]


@pytest.mark.parametrize("law", LAWS + VECTORS, ids=repr)
def test_copies_are_equal_and_draw_alike(law):
    x, before = law.sample(99, rng=1, method="ziggurat"), len(pickle.dumps(law))
    copies = [pickle.loads(pickle.dumps(law, protocol)) for protocol in range(6)]
    for other in *copies, copy.deepcopy(law), eval(repr(law), vars(tt).copy()):
        assert other == law
        assert hash(other) == hash(law)
        np.testing.assert_array_equal(other.sample(99, rng=1, method="ziggurat"), x)
    assert before < 400
    assert [other for other in LAWS + VECTORS if other == law] == [law]


def test_immutable():
    law = tt.Stable(1.5, 0.5, loc=1, scale=2)
    for change in (
        lambda: setattr(law, "alpha", 1),
        lambda: setattr(law, "new", 1),
        lambda: delattr(law, "beta"),
    ):
        with pytest.raises(AttributeError, match="immutable"):
            change()
    assert (law.alpha, law.beta, law.loc, law.scale, law.parameterization) == (1.5, 0.5, 1, 2, "S1")


def test_truncating_again_intersects():
    law = tt.Stable(1.5).truncate(intervals=[(-5, -1), (1, 5), (7, 8)]).truncate(-2, 7)
    assert law == tt.Stable(1.5).truncate(intervals=[(-2, -1), (1, 5)])
    assert law.support() == (-2, 5)
    assert law.mass == pytest.approx(np.diff(tt.Stable(1.5).cdf([-2, -1, 1, 5]))[::2].sum())


def test_support():
    assert tt.Stable(1, 1).support() == tt.Stable(1.5, -1).support() == (-np.inf, np.inf)
    assert tt.Stable(0.5, -1, loc=3).support() == (-np.inf, 3)
    assert tt.Stable(0.5, 1, scale=2, parameterization="S0").support() == (-2, np.inf)
    assert tt.MittagLeffler(0.5).truncate(low=-1) == tt.MittagLeffler(0.5)


def test_stored_laws_of_vectors_open_and_name_nothing_private():
    assert pickle.loads((cases.DATA / "stored_isotropic.pickle").read_bytes()) == VECTORS
    assert b"tailtiles._" not in pickle.dumps(VECTORS)


def test_what_users_stored_still_opens():
    stored = pickle.loads((cases.DATA / "stored_format_1.pickle").read_bytes())
    assert stored["laws"] == LAWS
    assert stored["transform"] == tt.Transform(np.add, u_breaks=[0.5]).truncate(low=1)
    fresh = np.random.Generator(tt.SHR3(42))
    assert (
        stored["state"]
        == fresh.bit_generator.state
        == {"bit_generator": "SHR3", "state": {"jsr": stored["jsr"]}}
    )
    assert stored["generator"].random() == fresh.random()
    assert stored["generator"].spawn(1)[0].random() == fresh.spawn(1)[0].random()
