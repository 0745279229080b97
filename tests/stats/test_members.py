"""The members of tailtiles.stats give the values of the laws, by SciPy's conventions."""

import copy
import inspect
import math
import pickle

import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import tailtiles as tt
from tailtiles._stats import broadcast
from tailtiles.stats import levy_stable, mittag_leffler

OF_X, OF_Q = ["pdf", "logpdf", "cdf", "logcdf", "sf", "logsf"], ["ppf", "isf"]
SUMMARIES = ["support", "median", "mean", "var", "std", "stats", "entropy"]
LEVELS = np.array([0, 1e-30, 1e-5, 0.1, 0.5, 0.8, 1 - 1e-9, 1])
PARAMETERS = [
    (1.5, 0.3, 2, 5),
    (1, 0.6, 2, 5),
    (1, -1, -3, 1e-40),
    (0.6, 1, 0.1, 0.3),
    (0.1, -0.5, 7, 3),
    (2, 0.4, 1, 3),
    (1 + 1e-9, 0.5, 0.1, 0.7),
    (1 - 1e-6, 1, 0.1, 0.7),
    (1.7, 0.2, 1e12, 1e-3),
    (0.8, 0.2, 0, 1e-300),
]


def levy(parameterization):
    own = type(levy_stable)()
    own.parameterization = parameterization
    return own


def stable(parameters, parameterization="S1"):
    alpha, beta, loc, scale = parameters
    return tt.Stable(alpha, beta, loc=loc, scale=scale, parameterization=parameterization)


@pytest.fixture(params=["S1", "S0"])
def family(request):
    return levy(request.param)


@pytest.mark.parametrize("parameters", PARAMETERS, ids=str)
def test_scalar_parameters_give_the_laws_own_bits(family, parameters):
    law, frozen = stable(parameters, family.parameterization), family(*parameters)
    named = dict(zip(broadcast.NAMES, parameters, strict=True))
    for name in OF_X + OF_Q:
        key, points = ("q", LEVELS) if name in OF_Q else ("x", law.ppf(LEVELS))
        want, member = getattr(law, name)(points), getattr(family, name)
        assert_array_equal(member(points, *parameters), want)
        assert_array_equal(member(**{key: list(points)}, **named), want)
        assert_array_equal(getattr(frozen, name)(points), want)
        assert type(member(points[3], *parameters)) is np.float64
    assert frozen.support() == law.support()
    assert frozen.interval(0.5) == (law.ppf(0.25), law.isf(0.25))
    for name in "median", "mean", "entropy":
        assert_array_equal(getattr(frozen, name)(), getattr(law, name)())
    assert_array_equal(frozen.moment([0, 1, 2, 3]), [law.moment(k) for k in range(4)])
    x = law.ppf([0.2, 0.5, 0.9])
    assert family.nnlf(parameters, x) == -law.logpdf(x).sum()


@pytest.mark.parametrize("parameters", PARAMETERS, ids=str)
def test_arrays_of_loc_and_scale_keep_the_accuracy(family, parameters):
    alpha, beta, loc, scale = parameters
    locs, scales = np.array([[loc], [loc / 3]]), np.array([[scale], [1.1 * scale]])
    places = zip(locs.flat, scales.flat, strict=True)
    laws = [stable((alpha, beta, *place), family.parameterization) for place in places]
    x = np.array([[*law.ppf(LEVELS), -1e200, 1e200, np.nan, law.loc] for law in laws])
    for name in OF_X:
        want = [getattr(law, name)(row) for law, row in zip(laws, x, strict=True)]
        found = getattr(family, name)(x, alpha, beta, locs, scales)
        assert_allclose(found, want, 1e-11, 1e-13 * (name == "logpdf"), err_msg=name)
    for name in OF_Q:
        want = [getattr(law, name)(LEVELS) for law in laws]
        found = getattr(family, name)(LEVELS, alpha, beta, locs, scales)
        assert_allclose(found, want, 1e-13, 1e-14 * scale, err_msg=name)
    for name in "support", "mean", "entropy":
        found = getattr(family, name)(alpha, beta, locs.ravel(), scales.ravel())
        assert_allclose(np.transpose(found), [getattr(law, name)() for law in laws], 1e-12)


def test_a_scale_that_brings_a_value_back_into_range():
    small, large = np.array([1e-300, 1e-290]), np.array([1e300, 1e290])
    want = [tt.Stable(0.01, scale=s).isf(1e-4) for s in small]
    assert_allclose(levy_stable.isf(1e-4, 0.01, 0, scale=small), want, 1e-13)
    want = [tt.Stable(2, scale=s).pdf(60 * s) for s in small]
    assert_allclose(levy_stable.pdf(60 * small, 2, 0, scale=small), want, 1e-12)
    want = [tt.MittagLeffler(0.1, scale=s).cdf(1e-99) for s in large]
    assert_allclose(mittag_leffler.cdf(1e-99, 0.1, scale=large), want, 1e-13)


@pytest.mark.parametrize("name", OF_X + OF_Q)
def test_every_argument_broadcasts(family, name):
    x, alpha = np.array([0.2, 0.7]), np.array([[0.7], [1], [0.7], [3]])
    beta, loc, scale = (
        np.reshape([0.5, -1], (2, 1, 1)),
        [0, -2],
        np.reshape([1, 2, 0], (3, 1, 1, 1)),
    )
    member = getattr(family, name)
    want = np.vectorize(member)(x, alpha, beta, loc, scale)
    assert want.shape == (3, 2, 4, 2)
    assert_allclose(member(x, alpha, beta, loc, scale), want, 1e-13)
    assert member([], 1.5, 0).shape == member(0.5, [], 0).shape == (0,)
    assert member(0.5, 1.5, 0, []).shape == (0,)
    assert member(0.5, [[1.5]], np.float32(0)).shape == (1, 1)


@pytest.mark.parametrize("name", SUMMARIES)
def test_the_summaries_broadcast(family, name):
    arguments = [[2], [0.5], [-1]], [1, 0], [[[3]], [[-1]]], [2, 3]
    member, every = getattr(family, name), np.broadcast(*arguments)
    want = np.transpose([member(*one) for one in every])
    found = member(*arguments)
    assert np.shape(found)[-3:] == every.shape
    assert_allclose(np.reshape(found, want.shape), want, 1e-14)


@pytest.mark.parametrize("alpha", [0.7, 1])
def test_mittag_leffler(alpha):
    law, frozen = tt.MittagLeffler(alpha, scale=3), mittag_leffler(alpha, 2, 3)
    x = np.array([-np.inf, -1, 0, 0.5, 8, 1e9, np.inf])
    for name in OF_X:
        assert_array_equal(getattr(frozen, name)(x + 2), want := getattr(law, name)(x))
        assert_allclose(getattr(mittag_leffler, name)(x + 2, alpha, [2], 3), want, 1e-13)
    assert_array_equal(frozen.isf(LEVELS), 2 + law.isf(LEVELS))
    assert (frozen.support(), frozen.mean()) == ((2, np.inf), 2 + law.mean())
    assert frozen.entropy() == law.entropy()
    want = scipy.stats.expon(2, 3).moment(3) if alpha == 1 else np.inf
    assert frozen.moment(3) == pytest.approx(want, rel=1e-14)
    assert_allclose(mittag_leffler.stats(1, 2, 3, "mvsk"), (5, 9, 2, 6), 1e-14)


@pytest.mark.parametrize(("order", "loc"), [(0, 5), (3, -1), (30, -10), (60, -16), (101, -28)])
def test_moments_of_a_moved_exponential_law(order, loc):
    exact = sum(math.perm(order, k) * loc ** (order - k) for k in range(order + 1))
    assert mittag_leffler.moment(order, 1, loc) == float(exact)
    assert mittag_leffler.moment(order, 1, loc / 4, 1 / 4) == exact / 4**order


def test_moved_moments_whose_terms_overflow():
    assert_array_equal(mittag_leffler.moment([1, 2, 3], 1, -1e200), [-1e200, np.inf, -np.inf])
    assert mittag_leffler.moment(2000, 1, 1, 2**-20) == pytest.approx(1 / (1 - 2000 / 2**20), 1e-8)


@pytest.mark.filterwarnings("error")
def test_nnlf_outside_the_support_beside_an_infinite_density():
    assert mittag_leffler.nnlf((0.5, 0, 1), [0.0, -1.0]) == np.inf


@pytest.mark.parametrize("theta", [(), (1,), (0.5, 2), (1.5, 0, 2), (1.5, 0, 2, 1, 1)], ids=str)
def test_nnlf_refuses_a_theta_of_the_wrong_length_as_scipy_does(theta):
    with pytest.raises((TypeError, ValueError)) as theirs:
        scipy.stats.levy_stable.nnlf(theta, [1.0])
    with pytest.raises(theirs.type, match="must hold alpha, beta, loc and scale"):
        levy_stable.nnlf(theta, [1.0])
    with pytest.raises((TypeError, ValueError), match="must hold alpha, loc and scale"):
        mittag_leffler.nnlf(theta[1:], [1.0])


def test_the_summaries_of_many_shapes_are_the_laws_own(family):
    alphas, betas = [0.3, 1 - 1e-9, 1, 1 + 1e-9, 1.5, 2 - 1e-9, 2], [-1, 0, 0.4, 1]
    alpha, beta = (x.ravel() for x in np.meshgrid(alphas, betas))
    pairs = zip(alpha, beta, strict=True)
    laws = [stable((*pair, 0, 3), family.parameterization) for pair in pairs]
    frozen = family(alpha, beta, scale=3)
    assert_array_equal(np.transpose(frozen.support()), [law.support() for law in laws])
    for order in range(6):
        assert_allclose(frozen.moment(order), [law.moment(order) for law in laws], 1e-15)
    want = [[tt.MittagLeffler(a, scale=3).moment(k) for k in range(5)] for a in (0.4, 1)]
    assert_array_equal(mittag_leffler.moment(range(5), [[0.4], [1]], scale=3), want)


def test_summaries_build_no_law_for_a_heavy_tail(family, monkeypatch):
    monkeypatch.setattr(broadcast, "law_of", None)
    frozen = family(np.linspace(1.1, 1.9, 5), 1, loc=np.arange(5))
    assert np.shape([*frozen.support(), *frozen.stats("mvsk"), frozen.moment(3)]) == (7, 5)


def test_a_frozen_law_answers_for_itself():
    family = levy("S0")
    frozen = family(1.5, 1)
    family.parameterization = "S1"
    means = frozen.mean(), frozen.expect(), frozen.dist.generic_moment(1, 1.5, 1)
    assert means == pytest.approx((1, 1, 1))


def test_moments_that_diverge():
    assert_array_equal(levy_stable.stats(0.8, 0.5, moments="mvsk"), [np.nan, np.inf] + 2 * [np.nan])
    assert_array_equal(levy_stable.mean(0.8, [-1, 1]), [-np.inf, np.inf])
    assert levy_stable.std(0.8, 0) == levy_stable.std(1.8, 0) == np.inf
    assert levy_stable.std(2, 0, scale=1e200) == 1e200 * np.sqrt(2)
    for order in -1, 1.5, np.nan, np.inf:
        with pytest.raises(ValueError, match="whole number"):
            levy_stable.moment(order, 3, 0)


BAD = [(0, 0, 0, 1), (1e-9, 0, 0, 1), (2.1, 0, 0, 1), (np.nan, 0, 0, 1), (1, 0, np.nan, 1)]
BAD += [(1, 0, np.inf, 1), (1, 0, 0, -1), (1, 0, 0, np.inf), (1, 0, 0, np.nan), (1, 1.1, 0, 1)]


@pytest.mark.parametrize("bad", BAD, ids=str)
def test_bad_parameters(bad):
    cases = [(levy_stable, bad, (1, 0, 0, 1))]
    if not bad[1]:
        cases.append((mittag_leffler, (bad[0], *bad[2:]), (1, 0, 1)))
    for family, scalars, good in cases:
        mixed = [a if a == b else [a, b] for a, b in zip(good, scalars, strict=True)]
        for name in OF_X + OF_Q + SUMMARIES + ["interval", "moment"]:
            first = [] if name in SUMMARIES else [0 if name == "moment" else 0.5]
            member = getattr(family, name)
            assert np.isnan(member(*first, *scalars)).all(), name
            assert np.isnan(getattr(family(*scalars), name)(*first)).all(), name
            found = np.array(member(*first, *mixed))
            assert np.isnan(found[..., 1]).all(), name
            assert_allclose(found[..., 0], member(*first, *good), 1e-14)
        assert family.nnlf(scalars, [1.0]) == np.inf
        for parameters in [scalars, mixed] * math.isfinite(bad[2]):  # test_rvs.py has the rest
            with pytest.raises(ValueError, match="Domain error"):
                family.rvs(*parameters)


def test_wrong_calls():
    for call in (
        lambda: levy_stable.pdf(0, 1.5),
        lambda: levy_stable.pdf(0, 1.5, 0, gamma=2),
        lambda: levy_stable.pdf(1j, 1.5, 0),
        lambda: levy_stable.cdf(0, "1.5", 0),
        lambda: levy_stable.rvs(1.5, 0, rng=1),
    ):
        with pytest.raises(TypeError):
            call()
    with pytest.raises(ValueError, match="between 0 and 1"):
        levy_stable.interval(95, 1.5, 0)
    with pytest.raises(RuntimeError, match="must be 'S1' or 'S0', got 'S2'"):
        levy("S2").pdf(0, 1.5, 0)


def test_each_distinct_shape_is_served_once(monkeypatch):
    made = []
    monkeypatch.setattr(broadcast, "Stable", lambda *a, **k: made.append(a) or tt.Stable(*a, **k))
    broadcast.law_of.cache_clear()
    alpha = np.tile(np.linspace(1.1, 1.9, 40), 5)
    levy_stable.logpdf(0.5, alpha, 0.2, loc=np.arange(200))
    assert len(made) == 40
    monkeypatch.setattr(broadcast, "_groups", None)
    assert levy_stable.logpdf(0.5, 1.5, 0.2, loc=np.arange(200), scale=alpha).shape == (200,)


def test_expect(family):
    for parameters in (1, 0.6, 2, 5), (1.5, 0.3, 1e6, 1e-3), (1.5, 0.3, 0, 1e-20), (0.5, 1, 0, 2):
        law, frozen = stable(parameters, family.parameterization), family(*parameters)
        low, high = law.ppf([0.2, 0.99])
        part = law.truncate(low, high)
        assert frozen.expect(lambda x: 1) == pytest.approx(1, rel=1e-12)
        assert frozen.expect(lambda x: 1, high, low) == pytest.approx(-part.mass, rel=1e-12)
        assert frozen.expect(lambda x: x, low, high, True) == pytest.approx(part.mean(), 1e-8, 0)
        assert frozen.expect(lb=low, ub=high) == part.mass * part.mean()
    shortfall = family.expect(lambda x: x, (1.8, 0), lb=1e30, conditional=True)
    assert shortfall == pytest.approx(2.25e30, rel=1e-8)
    want = tt.Stable(1.2).moment(1, "absolute")
    assert family.expect(abs, (1.2, 0), scale=[1, 2]) == pytest.approx([want, 2 * want], rel=1e-8)
    wave = family.expect(lambda x: np.exp(1j * x), (2, 0), loc=1, complex_func=True)
    assert wave == pytest.approx(np.exp(1j - 1), rel=1e-8)
    assert family.expect(abs, (2, 0), lb=-50, ub=50, points=[0]) == pytest.approx(2 / np.pi**0.5)
    assert mittag_leffler.expect(args=(0.5,), ub=-1) == 0
    assert mittag_leffler.expect(np.square, (1,), loc=1) == pytest.approx(5, rel=1e-8)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_the_parameterization_is_kept(clone):
    family = levy("S0")
    frozen = [family(0.5, 1), family.freeze(alpha=0.5, beta=1)]
    copies = [clone(family)(0.5, 1), *map(clone, frozen)]
    family.parameterization = "S1"
    for law in frozen + copies:
        assert (law.parameterization, law.support()[0], law.a) == ("S0", -1, -1)
    frozen[0].parameterization = "S1"
    assert (frozen[0].support()[0], frozen[0].a, frozen[1].a) == (0, 0, -1)
    assert clone(mittag_leffler(0.5, 1)).cdf(2) == tt.MittagLeffler(0.5).cdf(1)
    assert b"_stats." not in pickle.dumps([*frozen, mittag_leffler])


def test_everything_public_on_scipys_object_is_here():
    theirs = scipy.stats.levy_stable
    assert isinstance(levy_stable, scipy.stats.rv_continuous)
    assert isinstance(mittag_leffler, scipy.stats.rv_continuous)
    for ours, other in (levy_stable, theirs), (levy_stable(1, 0), theirs(1, 0)):
        assert {name for name in dir(other) if name[0] != "_"} <= set(dir(ours))
    for name in [*OF_X, *OF_Q, "interval", "moment", "nnlf", "fit", "expect"]:
        first = [
            list(inspect.signature(getattr(x, name)).parameters) for x in (levy_stable, theirs)
        ]
        assert first[0] == first[1]


def test_tuning_changes_nothing():
    family = levy("S1")
    assert family.pdf_default_method == "piecewise"
    family.pdf_default_method = family.cdf_default_method = "fft-simpson"
    family.quad_eps, family.pdf_fft_min_points_threshold = 1e-2, 1
    assert (family.pdf(1, 0.7, 0), family.cdf(1, 0.7, 0)) == (
        tt.Stable(0.7).pdf(1),
        tt.Stable(0.7).cdf(1),
    )


def test_scipy_is_loaded_only_when_it_is_asked_for(run_python):
    source = """
import sys, tailtiles
print("scipy" in sys.modules)
sys.modules["scipy"] = None
try:
    import tailtiles.stats
except ImportError as error:
    print(error)
"""
    assert run_python(source).splitlines() == [
        "False",
        "tailtiles.stats needs SciPy 1.16.0 or later: install tailtiles with its [scipy] extra",
    ]


def test_ctrl_c_stops_an_array_of_shapes(run_python):
    source = """
import interrupts, numpy as np
from tailtiles.stats import levy_stable
from tailtiles._stats.broadcast import law_of
interrupts.press(when=lambda: law_of.cache_info().misses > 9)
try:
    levy_stable.cdf(1, np.linspace(0.5, 2, 10**5), 0)
except KeyboardInterrupt:
    print(law_of.cache_info().misses < 5 * 10**4)
"""
    assert run_python(source) == "True"
