"""The interpolants that a law keeps, and the quantiles that come from their inverse."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cases
import tailtiles as tt

FUNCTIONS = "logpdf", "cdf", "logsf", "ppf", "isf"
LAWS = [
    tt.Stable(1.5, 0.5),
    tt.Stable(2),
    tt.Stable(0.1, -0.4),
    tt.Stable(0.6, 1, parameterization="S0"),
    tt.Stable(1.01, 1, loc=1e9),
    tt.Stable(1.8).truncate(high=-12),
    tt.Stable(2).truncate(low=1e3),
    tt.Stable(1).truncate(-1e30, 1e30),
    tt.Stable(1.5).truncate(intervals=[(-9, -2), (1, 3), (5, np.inf)]),
    tt.Stable(1.5).truncate(intervals=np.arange(40.0).reshape(-1, 2)),
    tt.MittagLeffler(0.8),
    tt.MittagLeffler(0.02).truncate(high=1),
]


def anew(law):
    return law.truncate()


def values(law, name, q):
    return getattr(law, name)(q if name in ("ppf", "isf") else anew(law).ppf(q))


@pytest.mark.parametrize("law", LAWS, ids=cases.name)
@pytest.mark.parametrize("size", [5, 200])
def test_no_value_depends_on_earlier_calls(law, size, rng):
    q, used = rng.random(size), anew(law)
    for name in FUNCTIONS:
        values(used, name, rng.random(3000) ** 9)
    for name in FUNCTIONS:
        want = values(anew(law), name, q)
        np.testing.assert_array_equal(values(used, name, q), want)
        np.testing.assert_array_equal(values(used, name, q[::-1]), want[::-1])


def assert_within_the_target(law, q):
    for inverse, function, sign in (law.ppf, law.logcdf, 1), (law.isf, law.logsf, -1):
        x = inverse(q)
        q_finite, x = q[abs(x) < 1e308], x[abs(x) < 1e308]
        step = 4 * sign * np.spacing(abs(x) + abs(getattr(law, "loc", 0)))
        slack = 1e-12 * np.maximum(1, -np.log(q_finite))
        assert np.all(function(x - step) <= np.log(q_finite) + slack), law
        assert np.all(function(x + step) >= np.log(q_finite) - slack), law


def test_long_arrays_of_quantiles_invert(rng, effort):
    for law in LAWS + [cases.law(cases.random_region(rng)) for _ in range(40 * effort)]:
        assert_within_the_target(law, np.r_[rng.random(1000), 10 ** rng.uniform(-300, 0, 100)])


def seams(law):
    """The log odds at which cells meet: eight to an octave, from 0 and from each anchor."""
    steps = np.ldexp(1 + np.arange(8) / 8, np.arange(-36, 10)[:, None]).ravel()
    anchors = np.r_[
        np.ravel(law.intervals)[:6], float(law._branches.zero), float(law._branches.centre)
    ]
    odds = law.logcdf(anchors) - law.logsf(anchors)
    rises, far = steps[steps <= 4], steps[steps >= 1] - 1
    near = odds[np.isfinite(odds), None] + np.r_[-rises, 0, rises]
    return np.r_[near.ravel(), far, -far]


@pytest.mark.parametrize("law", LAWS, ids=cases.name)
def test_quantiles_rise_across_the_seams(law):
    odds = seams(law)
    odds = odds[abs(odds) < 700, None]
    for inverse, sign in (law.ppf, 1), (law.isf, -1):
        q = 1 / (1 + np.exp(-sign * odds))
        q = np.unique(q * (1 + np.maximum(abs(odds), 1) * np.arange(-12, 13) * 2.0**-53))
        x = sign * inverse(q[q < 1])
        x = x[np.isfinite(x)]
        assert np.all(np.diff(x) >= -2 * np.spacing(abs(x[1:])))


def test_threads_share_a_law(rng):
    law, q = tt.Stable(1.3, 0.4), rng.random((32, 2000))
    want = [[getattr(anew(law), name)(row) for row in q] for name in ("ppf", "logpdf")]
    with ThreadPoolExecutor(8) as pool:
        got = [pool.map(law.ppf, q), pool.map(law.logpdf, q)]
        np.testing.assert_array_equal([list(rows) for rows in got], want)


@pytest.mark.posix
def test_a_fork_while_another_thread_is_at_work(run_python):
    source = """
import os, threading, warnings, numpy as np, tailtiles as tt
warnings.simplefilter("ignore")
law, q = tt.Stable(1.3, 0.4), np.random.default_rng(1).random(2 * 10**6)
want = tt.Stable(1.3, 0.4).ppf(q[:500])
worker = threading.Thread(target=law.ppf, args=(q,))
worker.start()
for _ in range(5):
    if not (child := os.fork()):
        os._exit(int(not np.array_equal(law.ppf(q[:500]), want)))
    print(os.waitpid(child, 0)[1], end="")
worker.join()
"""
    assert run_python(source) == "00000"


def test_what_is_kept_is_bounded(rng):
    law = tt.Stable(1.5, 0.5)
    law.logpdf(np.arange(10))
    assert 0 < law._distribution.kept_bytes < 2**15  # the rule's nodes, and no interpolant
    law.ppf(rng.random(1000))
    assert 0 < law._distribution.kept_bytes < 2**18
    union = law.truncate(intervals=np.arange(400.0).reshape(-1, 2))
    union.cdf(rng.uniform(0, 400, 200 * 512))
    assert union._distribution.kept_bytes <= 2**20


def test_long_and_short_arrays_agree_at_the_ends_of_the_doubles():
    waits, q = tt.MittagLeffler(0.5, scale=1e-315), np.linspace(0.5, 0.999, 200)
    want = 1e-315 * tt.MittagLeffler(0.5).ppf(q)
    np.testing.assert_allclose([waits.ppf(q), [waits.ppf(one) for one in q]], [want] * 2, rtol=1e-7)
    law, x = tt.Stable(1.001, -1, scale=1e300).truncate(high=1e308), -np.finfo(float).max
    assert law.cdf(np.full(200, x))[0] == pytest.approx(law.cdf(x), rel=1e-12, abs=0)


@pytest.mark.parametrize("count", [1, 2], ids=["points", "pairs"])
def test_every_long_call_leaves_its_interpolants_for_the_next(count):
    law, x = tt.Stable(1.5, 0.5), np.linspace(-5, 5, 1000)
    kept = []
    for _ in range(4):
        law.cdf(*(x, x + 1)[:count])
        kept.append(law._distribution.kept_bytes)
    assert kept == [kept[0]] * 4 and kept[0] > 0
