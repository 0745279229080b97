"""The tiles themselves: what statistics cannot see."""

import numpy as np
import pytest
from flint import arb

import cases
import tailtiles as tt
from exact_map import ExactBranch
from tailtiles._laws.columns import square_map
from tailtiles._native import probe
from words import ScriptedWords

SINGLE = [
    row for row in cases.REGIONS + cases.table("random_regions") if len(row["intervals"]) == 1
]
# Vertical and horizontal isolines have no formula in the oracle: the unit square's test takes them.
SLANTED = [
    row for row in SINGLE if not (row["params"]["alpha"] == 1 and not row["params"].get("beta"))
]


def exp(log_w):
    return arb(0) if log_w < -1e4 else arb(10) ** 400 if log_w > 900 else log_w.exp()


@pytest.mark.parametrize("row", SLANTED, ids=cases.label)
def test_exact_band_lies_in_its_tile(row, rng, effort):
    """At a column's very edges and between them, both exact isolines are within the tile."""
    tiles = cases.law(row)._tiles().table()
    (bounds,) = row["intervals"]
    for index in np.unique(tiles["branch"]).astype(int):
        exact = ExactBranch(row, index)
        for tile in tiles[(tiles["branch"] == index) & (tiles["kind"] < 2)]:
            for fraction in 0 if tile["start"] else 1e-15, *rng.random(effort), 1:
                position = tile["start"] + fraction * tile["width"]
                lower, upper = sorted(exp(exact.log_w(position, x)).mid() for x in bounds)
                if lower > arb(10) ** 300:
                    continue
                top = (arb(tile["w"]) - lower).exp()
                start, unit = (lower, top) if tile["kind"] == 1 else (arb(tile["w"]), arb(1))
                height = unit * (-(start - upper).expm1() if upper < arb(10) ** 300 else 1)
                assert height.mid() <= tile["q"] * (1 + 4e-16)
                assert tile["kind"] == 1 or top.mid() <= 1


@pytest.mark.parametrize("row", SLANTED, ids=cases.label)
def test_columns_leave_no_gap(row):
    """Columns abut, and where there is none the band holds less than the smallest double."""
    law = cases.law(row)
    tiles = law._tiles().table()
    for index in np.unique(tiles["branch"][tiles["kind"] < 2]).astype(int):
        exact, length = ExactBranch(row, index), law._branches.extents[index][0]
        for side in 1, -1:
            half = tiles[(tiles["branch"] == index) & (side * tiles["width"] > 0)]
            half = half[np.argsort(abs(half["start"]))]
            starts = np.append(abs(half["start"]), length / 2)
            ends = np.append(0, abs(half["start"] + half["width"]))
            assert np.all(ends <= starts)
            for gap in np.stack([ends, starts], axis=1)[ends < starts]:
                for position in side * np.maximum(gap, gap[1] * 1e-15):
                    lower, upper = sorted(
                        exp(exact.log_w(position, x)).mid() for x in row["intervals"][0]
                    )
                    assert lower + law.log_mass > 300 or upper < 1e-300


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(1.8).truncate(high=-1),
        tt.Stable(1.8).truncate(low=12),
        tt.Stable(1).truncate(-2, 30),
        tt.Stable(1, -0.5).truncate(-2, 3),
        tt.Stable(1.01, 0.7, parameterization="S0").truncate(low=2),
        tt.Stable(0.6, 0.4).truncate(intervals=[(-30, -1), (0.1, 5)]),
        tt.MittagLeffler(0.7).truncate(1, 5),
        tt.MittagLeffler(1).truncate(1, 5),
    ],
    ids=repr,
)
def test_points_of_the_unit_square(law, rng):
    """Those that map into the region are in one tile, and those in an inner part map into it."""
    tiling = law.tiling(0.1)
    near_edges = rng.choice(tiling.v.ravel(), 20_000) * (1 + rng.normal(0, 1e-9, 20_000))
    v = np.clip(np.r_[rng.random(20_000), near_edges], 1e-12, 1 - 1e-12)
    u = rng.random(len(v)) ** rng.choice([1, 10], len(v))
    x = square_map(law._branches, u, v)
    inside = np.any([(low <= x) & (x <= high) for low, high in law.intervals], axis=0)

    def count(heights):
        across = (tiling.v[:, :1] <= v) & (v < tiling.v[:, 1:])
        return (across & (heights[:, :1] <= u) & (u < heights[:, 1:])).sum(axis=0)

    assert inside.sum() > 1000
    assert np.all(count(tiling.u)[inside] >= 1)
    assert np.all(inside[count(tiling.inner) > 0])


@pytest.mark.parametrize("row", cases.REGIONS, ids=cases.label)
def test_rejection_bound_and_area(row):
    """The tiles' area exceeds the region's by at most the bound, and the table picks by area."""
    tiles = cases.law(row)._tiles()
    table = tiles.table()
    log_areas = np.log(abs(table["width"]) * table["q"] / np.pi) - (table["w"] + row["log_mass"])
    rejected = 1 - 1 / np.exp(log_areas).sum()
    assert -1e-9 < rejected < tiles.rejection + 1e-9 < 0.01 + 1e-9
    shares = table["area"] / table["area"].sum()
    np.testing.assert_allclose(shares, np.exp(log_areas) * (1 - rejected), rtol=1e-9, atol=1e-300)
    np.testing.assert_allclose(probe.tile_chances(tiles), shares, rtol=1e-12, atol=2.0**-62)


@pytest.mark.parametrize("rejection", [0.9, 0.2, 1e-4])
@pytest.mark.parametrize("index", [1, 29, 44, 50])
def test_any_rejection_is_exact(index, rejection, rng):
    row = cases.REGIONS[index]
    tiling = cases.law(row).tiling(rejection)
    assert tiling.rejection < rejection
    assert tiling.probability.sum() == pytest.approx(1)
    assert cases.fits_row(tiling.sample(10**6, rng=rng), row)


def test_default_tiling_is_the_samplers():
    law = tt.Stable(1.8).truncate(high=-12)
    np.testing.assert_array_equal(law.tiling().sample(1000, rng=1), law.sample(1000, rng=1))


@pytest.mark.parametrize(
    "law",
    [tt.Stable(1.5, 0.5), tt.Stable(1, 1), tt.Stable(0.2, 1), tt.MittagLeffler(0.5)],
    ids=repr,
)
def test_extreme_words_give_draws(law):
    ends = [0, 1, 2**62, 2**63 - 1, 2**63, 2**63 + 1, 3 * 2**62, 2**64 - 1]
    words = [word for first in ends for second in (0, 2**64 - 1) for word in (first, second)]
    for scale in 1, [1]:
        arguments = law._parameters | {"scale": scale, "size": len(words) // 2}
        function = tt.stable if isinstance(law, tt.Stable) else tt.mittag_leffler
        assert np.isfinite(function(**arguments, rng=ScriptedWords(words).generator)).all()
