"""A map's Ziggurat: its table against the known cdf without sampling, and then its draws."""

import numpy as np
import pytest
from scipy import special, stats

import cases
import long_run
import maps
import tailtiles as tt
import zoo
from known_maps import KNOWN
from tailtiles import plot
from tailtiles._transform.ziggurat import Ziggurat
from words import KINDS

INF, METHOD = np.inf, {"method": "ziggurat"}
# Gauss's rule on panels of (0, 1) that shrink towards both ends: a strip may lie beside a pole.
PANELS = np.r_[0, 3.0 ** np.arange(-5, 0), 1 - 3.0 ** np.arange(-1, -6, -1), 1]
GAUSS = np.polynomial.legendre.leggauss(8)
NODES = (PANELS[:-1] + np.outer((GAUSS[0] + 1) / 2, np.diff(PANELS))).ravel()
WEIGHTS = np.outer(GAUSS[1] / 2, np.diff(PANELS)).ravel()
REGIONS = [(name, [(-INF, INF)]) for name in KNOWN] + [
    ("Box-Muller", [(20, INF)]),
    ("Box-Muller", [(-3, -1), (0, 1e-3), (2, INF)]),
    ("Box-Muller", np.linspace(-3, 3, 2000).reshape(-1, 2)),
    ("Bailey", [(1e30, INF)]),
    ("gamma", [(30, INF)]),
    ("the paper's stable", [(1, 1.0001)]),
]


def table_of(law):
    law.sample(**METHOD)
    return law._kept["ziggurat"]


@pytest.mark.parametrize(("name", "intervals"), REGIONS, ids=lambda x: str(x)[:24])
def test_the_table_adds_up_to_the_cdf_and_the_draws_follow_it(name, intervals, rng):
    known = KNOWN[name]
    law = known.transform().truncate(intervals=intervals)
    table, (lows, highs) = table_of(law), np.transpose(intervals)
    assert isinstance(table, Ziggurat)
    mass, (_, low, high, squeeze, envelope) = known.between(lows, highs).sum(), table.strips
    width, boxed = high - low, table.base > 0
    assert boxed.sum() * table.box_area > 0.95

    # Each box is under the true density, and each cap reaches above it, all the way across.
    inside = low + width * np.linspace(1e-9, 1 - 1e-9, 7)[:, None]
    density = known.law.pdf(inside) / mass
    assert np.all((squeeze <= density) & (density <= envelope))
    assert np.all(table.base <= squeeze)
    slots = (table.areas.sum() / table.box_area + boxed.sum()).round(6)
    assert np.log2(slots).is_integer()

    # The chance of a draw from each strip, and from each gap, is its probability.
    x = low + width * NODES[:, None]
    mean = WEIGHTS @ table.density(np.indices(x.shape)[1].ravel(), x.ravel()).reshape(x.shape)
    implied = boxed * table.box_area + table.areas[: len(low)] * (mean - table.base) / (
        envelope - table.base
    )
    gaps = np.reshape(table.gaps, (-1, 2)).T
    in_gaps, true = known.between(*gaps) / mass, known.between(low, high) / mass
    assert abs(np.cumsum(implied - true)).max() < 1e-9
    assert true.sum() + in_gaps.sum() == pytest.approx(1, abs=1e-9)
    assert in_gaps.sum() <= table.areas[len(low) : -1].sum() + 1e-12

    draws = law.sample(300_000, rng=rng, **METHOD)
    edges = np.quantile(law.sample(10**5, rng=2, **METHOD), cases.LEVELS[1:-1])
    below = [known.between(lows, np.clip(edge, lows, highs)).sum() / mass for edge in edges]
    row = {"intervals": intervals, "edges": edges, "probabilities": np.diff([0, *below, 1])}
    assert cases.fits_row(draws, row)


def test_a_tail_at_a_break_has_boxes_too(rng):
    law = tt.Transform(maps.linnik, v_breaks=0.5).truncate(low=1e5)
    assert table_of(law).box_area * np.count_nonzero(table_of(law).base) > 0.95
    edges = 1e5 * np.array([1.1, 1.5, 3, 10, 100, 1000])
    beyond = np.array([maps.linnik_sf(x) for x in edges]) / maps.linnik_sf(1e5)
    x = law.sample(10**6, rng=rng, **METHOD)
    assert cases.chi_square(x, edges, -np.diff([1, *beyond, 0])) > cases.SIGNIFICANCE


def test_the_tails_and_the_caps_have_their_shares(rng):
    result = long_run.run(KNOWN["Bailey"].transform(), "ziggurat", 2 * 10**7, 1, stats.t(4))
    assert result.p_value > cases.SIGNIFICANCE


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Bailey", "gamma", "pole"])
def test_a_billion_draws(name):
    result = long_run.run(KNOWN[name].transform(), "ziggurat", 10**9, 1, KNOWN[name].law)
    print(name, result)
    assert result.p_value > cases.SIGNIFICANCE


@pytest.mark.parametrize(
    ("f", "value", "share"),
    [
        (lambda u, v: np.minimum(maps.gamma(u, v), 3.7), 3.7, stats.gamma(2).sf(3.7)),
        (lambda u, v: np.maximum(special.ndtri(u), -2), -2, stats.norm.cdf(-2)),
        (lambda u, v: np.minimum(u, 0.31) + np.maximum(u - 0.312, 0), 0.31, 0.002),
    ],
)
def test_an_atom_among_the_boxes(f, value, share, rng):
    law = tt.Transform(f)
    assert isinstance(table_of(law), Ziggurat)
    x = law.sample(10**6, rng=rng, **METHOD)
    assert stats.binomtest(np.sum(x == value), len(x), share).pvalue > cases.SIGNIFICANCE
    assert stats.ks_2samp(x, f(*rng.random((2, 10**6)))).pvalue > cases.SIGNIFICANCE


@pytest.mark.parametrize(
    "law",
    [
        tt.Transform(lambda u, v: np.floor(np.log2(1 / u)), tiles="rectangles"),
        tt.Transform(lambda u, v: 0 * u, tiles="rectangles"),
        tt.Transform(lambda u, v: 1e15 + u, tiles="rectangles"),
        tt.Transform(lambda u, v: u**-2000.0, tiles="rectangles"),
    ],
    ids=["discrete", "constant", "few doubles", "overflowing"],
)
def test_the_rectangles_take_over_where_boxes_cannot_help(law):
    np.testing.assert_array_equal(law.sample(999, rng=1, **METHOD), law.sample(999, rng=1))


def test_what_the_rectangles_refuse_as_unresolved():
    with pytest.raises(ValueError, match="mirror the map"):
        tt.Transform(lambda u, v: special.ndtri(1 - u)).truncate(8, 8.15).sample(**METHOD)


@pytest.mark.parametrize("kind", KINDS)
def test_neither_splitting_nor_earlier_calls_change_anything(kind):
    law, used = (tt.Transform(maps.gamma).truncate(low=1) for _ in range(2))
    used.pdf([1.5, 99])
    whole, split = np.random.Generator(kind(1)), np.random.Generator(kind(1))
    sizes = [None] * 500 + [0, 2, 129, 5000, 2**20 + 7]
    x = np.hstack([used.sample(size, rng=split, **METHOD) for size in sizes])
    np.testing.assert_array_equal(law.sample(len(x), rng=whole, **METHOD), x)
    np.testing.assert_equal(whole.bit_generator.state, split.bit_generator.state)


def test_a_fault_in_f_changes_nothing_and_f_never_runs_under_the_lock(rng):
    calls = []

    def f(u, v):
        assert not getattr(rng.bit_generator.lock, "_is_owned", bool)()
        if calls and calls.pop():
            raise ZeroDivisionError
        return maps.gamma(u, v)

    law, out, state = tt.Transform(f), np.zeros(3 * 10**6), rng.bit_generator.state
    assert isinstance(table_of(law), Ziggurat)
    calls += [True, False]
    with pytest.raises(ZeroDivisionError):
        law.sample(out=out, rng=rng, **METHOD)
    assert not out.any()
    assert rng.bit_generator.state == state


def test_a_set_up_that_is_interrupted_leaves_nothing_behind():
    calls = []

    def f(u, v):
        calls.append(len(u))
        if len(calls) == 200:
            raise KeyboardInterrupt
        return maps.gamma(u, v)

    law = tt.Transform(f)
    with pytest.raises(KeyboardInterrupt):
        law.sample(**METHOD)
    want = tt.Transform(maps.gamma).sample(999, rng=1, **METHOD)
    np.testing.assert_array_equal(law.sample(999, rng=1, **METHOD), want)


@pytest.mark.parametrize(
    "use",
    [
        lambda law: law.sample(**METHOD),
        lambda law: law.sample(),
        lambda law: plot.histogram(law, [1.5, 2, 3]),
    ],
    ids=["ziggurat", "rectangles", "histogram"],
)
def test_no_fallback_takes_a_mistake_for_a_refusal(use):
    """f fails once, after the probe. A fallback would hide that, since its own calls succeed."""
    mistakes = []

    def f(u, v):
        if mistakes and np.minimum([u, v], [1 - u, 1 - v]).min() > 1e-5:  # no edge excuses it
            raise mistakes.pop()
        return maps.gamma(u, v)

    law = tt.Transform(f, tiles="rectangles").truncate(1, 4)
    law.tiling(0.5)
    mistakes.append(ValueError("shapes do not match"))
    with pytest.raises(ValueError, match="shapes do not match"):
        use(law)


@pytest.mark.parametrize("case", [*zoo.zoo(18, seed=5), *cases.slow(zoo.zoo(300, seed=6))], ids=str)
def test_the_zoo(case):
    assert zoo.verdict(case, "ziggurat") in ("right", "refused", "beyond doubles")
