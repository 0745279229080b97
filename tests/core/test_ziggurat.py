"""The Ziggurat's seams: its table against the cdf without sampling, and its rare paths alone."""

import numpy as np
import pytest

import cases
import long_run
import tailtiles as tt
from tailtiles._native import probe
from words import ScriptedWords

LAWS = [cases.law(row) for row in cases.REGIONS] + [
    tt.Stable(0.3, 0.5),
    tt.Stable(0.3, 1, parameterization="S0"),
    tt.Stable(0.45, 1e-9).truncate(-1e-3, 1e-3),
    tt.Stable(1.2, -0.8, loc=5, scale=1e-3),
    tt.Stable(0.1, -1, scale=1e40),
]
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


def table_of(law):
    return probe.ziggurat_table(law._tables("ziggurat"))


@pytest.mark.parametrize("law", LAWS, ids=lambda law: repr(law)[:120])
def test_implied_probabilities_add_up_to_the_cdf(law):
    table = table_of(law)
    slots, boxes = 2 ** table["bits"], table["boxes"]
    assert boxes > 0.9 * slots
    # Chances of one attempt, in units in which a box is its area.
    spare = table["spare"] * (slots - boxes) * table["box_area"]
    start, width, top = table["start"], table["width"], np.exp(table["log_top"])
    boxed = np.arange(len(start)) < boxes
    np.testing.assert_array_equal(table["base"] > 0, boxed)

    # Each box is under the density and each cap reaches above it, all the way across.
    density = law.pdf(start + width * np.linspace(0, 1, 9)[:, None]) / top
    assert np.all(density <= 1 + 1e-12)
    assert np.all(density >= np.maximum(table["base"], table["squeeze"]) * (1 - 1e-12))
    np.testing.assert_allclose(
        (table["base"] * top * abs(width))[boxed], table["box_area"], rtol=1e-13
    )
    np.testing.assert_allclose(
        spare[:-2], (1 - table["base"]) * top * abs(width), rtol=1e-9, atol=1e-17
    )

    # The chance of a draw from each strip, and from each gap, is its probability.
    mean = WEIGHTS @ law.pdf(start + width * (NODES[:, None] + 1) / 2) / (2 * top)
    implied = boxed * table["box_area"] + spare[:-2] * (mean - table["base"]) / (1 - table["base"])
    in_gaps = [law.cdf(high) - law.cdf(low) for low, high in table["gaps"]]
    ends = np.r_[np.maximum(start, start + width), [high for _, high in table["gaps"]]]
    order = np.argsort(ends)
    total = np.cumsum(np.r_[implied, in_gaps][order].astype(np.longdouble))
    rounding = np.max(
        top * np.spacing(abs(start)) * abs(np.log(table["squeeze"]))
    )  # of the nodes above
    assert abs(total - law.cdf(ends[order])).max() < 1e-12 + 1e3 * rounding
    if table["gaps"]:
        assert spare[-2] == pytest.approx(np.exp(table["tile_log_area"] - law.log_mass), rel=1e-11)
        assert 0.98 * spare[-2] <= sum(in_gaps) <= spare[-2] * (1 + 1e-9) + 1e-15


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(1.5, 0.5),
        tt.Stable(0.4, 0.3).truncate(-5, 1e6),
        tt.MittagLeffler(0.6),
        tt.Stable(2).truncate(low=30),
    ],
    ids=repr,
)
def test_the_rare_paths_alone(law, rng):
    """With the slot bits of every word that starts an attempt set, only caps and tiles draw."""
    table = table_of(law)
    source = ScriptedWords.only_spare_slots(table, 400_000, rng)
    x = law.sample(100_000, rng=source.generator, method="ziggurat")

    # What is left of the density without the boxes, over strips in groups and over the gaps.
    corners = np.sort([table["start"], table["start"] + table["width"]], axis=0)
    starts, ends = np.sort(corners[:, : table["boxes"]])
    inner = np.r_[starts[:4], starts[4::400], ends[-4:]]
    outer = [
        law.ppf(law.cdf(low) + (law.cdf(high) - law.cdf(low)) * np.array([0.1, 0.5, 0.9]))
        for low, high in table["gaps"]
    ]
    halves = np.r_[starts[:3] + ends[:3], starts[-3:] + ends[-3:]] / 2
    edges = np.unique(np.r_[inner, halves, *outer])
    in_boxes = (
        np.clip((edges[:, None] - starts) / (ends - starts), 0, 1).sum(axis=1) * table["box_area"]
    )
    left = np.diff([0, *(law.cdf(edges) - in_boxes), 1 - len(starts) * table["box_area"]])
    likely = left / left.sum() > 2e-4
    kept = np.cumsum(left)[:-1][likely[:-1] & likely[1:]]
    probabilities = np.diff([0, *kept, left.sum()]) / left.sum()
    assert cases.chi_square(x, edges[likely[:-1] & likely[1:]], probabilities) > cases.SIGNIFICANCE


def test_index_and_position_use_different_bits():
    law = tt.Stable(1.5)
    table = table_of(law)
    bits, slot = table["bits"], 1234
    words = [slot | position << bits for position in (0, 1 << (63 - bits), (1 << (64 - bits)) - 1)]
    x = law.sample(3, rng=ScriptedWords(words).generator, method="ziggurat")
    np.testing.assert_allclose(
        (x - table["start"][slot]) / table["width"][slot], [0, 0.5, 1], atol=1e-11
    )


@pytest.mark.parametrize(
    "law",
    [tt.Stable(1e-3), tt.Stable(1.5).truncate(1, 1 + 4e-16), tt.Stable(2).truncate(low=1e9)],
    ids=repr,
)
def test_tiles_take_over_where_boxes_cannot_help(law):
    np.testing.assert_array_equal(law.sample(999, rng=1, method="ziggurat"), law.sample(999, rng=1))


def test_long_run_in_brief():
    assert long_run.run(tt.Stable(1.5, 0.5), "ziggurat", 10**7, seed=1).p_value > cases.SIGNIFICANCE
