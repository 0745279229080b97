"""Unequal rectangles, against exact distribution functions and point by point."""

import numpy as np
import pytest
from scipy import stats

import cases
import tailtiles as tt
from figures import papers_map
from maps import box_muller, gamma, linnik, linnik_sf, mirrored_stable, papers_mittag_leffler

INF, STABLE, WAITS = np.inf, tt.Stable(1.8), tt.MittagLeffler(0.9)


def jumping(u, v):
    """Exponential, and from v = 0.3 on, 50 more."""
    return -np.log(u) + 50 * (v > 0.3)


def jumping_sf(x):
    return 0.3 * stats.expon.sf(x) + 0.7 * stats.expon.sf(x - 50)


def rectangles(f, breaks=()):
    return tt.Transform(f, v_breaks=breaks, tiles="rectangles")


# The map, its breaks in v, the region, and the exact survival function.
CASES = {
    "normal > 6": (box_muller, 0.5, [(6, INF)], stats.norm.sf),
    "normal > 20": (box_muller, 0.5, [(20, INF)], stats.norm.sf),
    "normal > 37": (box_muller, 0.5, [(37, INF)], stats.norm.sf),
    "normal union": (box_muller, 0.5, [(9, 9.05), (9.1, 9.2), (9.3, INF)], stats.norm.sf),
    "gamma whole": (gamma, (), [(0, INF)], stats.gamma(2).sf),
    "gamma > 30": (gamma, (), [(30, INF)], stats.gamma(2).sf),
    "gamma > 200": (gamma, (), [(200, INF)], stats.gamma(2).sf),
    "Linnik > 1e5": (linnik, 0.5, [(1e5, INF)], lambda x: linnik_sf(x) if x < INF else 0),
    "stable > 1e4": (papers_map, (), [(1e4, INF)], STABLE.sf),
    "stable < -1e4": (papers_map, 0.5, [(-INF, -1e4)], lambda x: -STABLE.cdf(x)),
    "stable thin": (papers_map, (), [(1, 1.0001)], STABLE.sf),
    "mirrored > 1e100": (mirrored_stable, (), [(1e100, INF)], STABLE.sf),
    "waits > 1e30": (papers_mittag_leffler, (), [(1e30, INF)], WAITS.sf),
    "waits thin": (papers_mittag_leffler, (), [(1, 1.0001)], WAITS.sf),
    "u alone": (lambda u, v: -np.log(u), (), [(700, INF)], stats.expon.sf),
    "v alone, thin": (lambda u, v: -np.log(v), (), [(25, 25 + 1e-6)], stats.expon.sf),
    "a tail at 1": (lambda u, v: -np.log1p(-v), (), [(20, INF)], stats.expon.sf),
    "a jump": (jumping, 0.3, [(9, 12), (60, INF)], jumping_sf),
    "beyond a jump": (jumping, 0.3, [(80, INF)], jumping_sf),
}


@pytest.fixture(params=CASES)
def case(request):
    f, breaks, intervals, sf = CASES[request.param]
    return f, rectangles(f, breaks).truncate(intervals=intervals), intervals, sf


def test_draws_and_area(case, rng):
    _, law, intervals, sf = case
    edges = np.quantile(law.sample(10**5, rng=2), cases.LEVELS[1:-1])
    below = np.array(
        [sum(sf(a) - sf(np.clip(edge, a, b)) for a, b in intervals) for edge in [*edges, INF]]
    )
    row = {
        "intervals": intervals,
        "edges": edges,
        "probabilities": np.diff([0, *below / below[-1]]),
    }
    assert cases.fits_row(law.sample(10**6, rng=rng), row)
    tiling = law.tiling()
    area = np.sum(np.diff(tiling.u) * np.diff(tiling.v))
    assert -1e-6 < 1 - below[-1] / area <= tiling.rejection + 1e-12
    assert len(tiling) == len(tiling.u) <= 2**18
    assert set(tiling.kind) == {"rectangle"}


def test_points_near_the_isolines_are_covered(case, rng):
    """Points are scattered round the crossed tiles, a few tiles' widths to each side."""
    f, law, intervals, _ = case
    tiling = law.tiling()
    is_inner = np.diff(tiling.inner)[:, 0] > 0
    near = rng.choice(np.flatnonzero(~is_inner) if tiling.rejection else [0], 600)
    u, v = (
        r[near, 0] + np.diff(r[near])[:, 0] * rng.uniform(-1, 2, 600) for r in (tiling.u, tiling.v)
    )
    u, v = (x[(u > 0) & (u < 1) & (v > 0) & (v < 1)] for x in (u, v))
    inside = np.array([cases.in_region(x, intervals) for x in f(u, v)])
    assert inside.sum() > 5
    (u0, u1), (v0, v1) = tiling.u.T.copy(), tiling.v.T.copy()
    for x, y, wanted in zip(u, v, inside, strict=True):
        holds = (u0 <= x) & (x < u1) & (v0 <= y) & (y < v1)
        assert holds.sum() == 1 if wanted else not (holds & is_inner).any()


def test_the_tiles_do_not_grow_with_rarity():
    counts = [len(rectangles(mirrored_stable).truncate(low=10.0**k).tiling()) for k in (1, 9, 99)]
    assert max(counts) < 6000


@pytest.mark.parametrize(
    ("f", "low", "high"),
    [
        (lambda u, v: -np.log1p(-v), 30, INF),
        (lambda u, v: -np.log1p(-v), 40, INF),
        (lambda u, v: -np.log(u), 740, INF),
        (gamma, 800, INF),
        (gamma, 0, 1e-12),
        (papers_map, 1e7, INF),
        (papers_map, -INF, -1e7),  # at v = 0, which the map rounds away
        (papers_map, -1e-13, 1e-13),
        # The part in sight is resolved, but nearly all the probability lies beyond v = 1 - 1e-16.
        (lambda u, v: np.maximum(1 / (1 - v), u**-0.5), 1e20, INF),
        (lambda u, v: np.minimum(1 - v, u**0.5), 0, 1e-20),
    ],
)
@pytest.mark.parametrize("tiles", ["rectangles", "auto"])
def test_a_tail_that_doubles_do_not_resolve(f, low, high, tiles):
    with pytest.raises(ValueError, match="mirror the map"):
        tt.Transform(f, tiles=tiles).truncate(low, high).sample()


def test_a_tail_at_a_break():
    law = rectangles(lambda u, v: 1 / abs(v - 0.5), 0.5)
    assert cases.uniformity(1e6 / law.truncate(low=1e6).sample(10**5, rng=1)) > cases.SIGNIFICANCE
    with pytest.raises(ValueError, match="mirror the map"):
        law.truncate(low=1e12).sample()


def test_a_light_tail_at_1_is_no_obstacle_to_a_heavy_one_at_0():
    x = rectangles(lambda u, v: 1 / u - np.log1p(-v)).truncate(low=1e20).sample(10**5, rng=1)
    assert cases.uniformity(1e20 / x) > cases.SIGNIFICANCE


def test_a_map_that_is_undefined_near_the_least_double():
    law = rectangles(lambda u, v: -np.log(u) * (u * u) / (u * u)).truncate(low=200)
    assert cases.uniformity(np.exp(200 - law.sample(10**5, rng=1))) > cases.SIGNIFICANCE


def test_thin_intervals():
    thin = rectangles(papers_map).truncate(1, 1.0001)
    assert 0.01 < thin.tiling().rejection < 0.95 > thin.tiling(0.95).rejection
    with pytest.raises(ValueError, match=r"rejection=0.01 needs more"):
        thin.tiling(0.01)
    with pytest.raises(ValueError, match=r"too thin.*99.9%"):
        thin.truncate(high=1 + 1e-9).sample()


@pytest.mark.parametrize("rejection", [0.5, 0.01, 1e-3])
def test_an_explicit_rejection_is_met(rejection):
    assert rectangles(box_muller, 0.5).truncate(low=20).tiling(rejection).rejection < rejection
