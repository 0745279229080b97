import matplotlib.pyplot as plt
import numpy as np
import pytest

import cases
import figures
import maps
import tailtiles as tt
from tailtiles import plot

LAWS = [
    tt.Stable(1.8).truncate(high=-1),
    tt.Stable(1.2, 0.5).truncate(low=1e30),
    tt.Stable(0.3).truncate(high=-1e40),
    tt.Stable(2).truncate(high=-1000),
    tt.Stable(1.8).truncate(1, 1.000001),
    tt.Stable(1, 0.5).truncate(intervals=[(-np.inf, -1e9), (1e9, np.inf)]),
    tt.Stable(0.05, 1),
    tt.MittagLeffler(0.7).truncate(high=1e-20),
    tt.Transform(np.add).truncate(low=1.5),
    tt.Transform(maps.gamma, tiles="rectangles").truncate(low=30),
    tt.Transform(maps.mirrored_stable, tiles="rectangles").truncate(low=1e30),
    tt.Transform(figures.papers_map, tiles="rectangles").truncate(low=1e4),
]


@pytest.mark.parametrize("law", LAWS, ids=cases.name)
def test_every_picture(law):
    figure, axes = plt.subplots(1, 3)
    assert plot.transform_map(law, axes[0]) is axes[0]
    assert plot.tiling(law.tiling(0.3), ax=axes[1]) is axes[1]
    assert plot.histogram(law, law.sample(20_000, rng=1), axes[2]) is axes[2]
    figure.canvas.draw()

    # The accepted points spread over the axes, however thin their sliver of the square.
    cut, inner, accepted, _ = axes[1].collections
    assert len(cut.get_paths()) >= len(inner.get_paths()) > 0
    shown = (axes[1].transData + axes[1].transAxes.inverted()).transform(accepted.get_offsets())
    assert np.all(np.ptp(shown, axis=0) > 0.5)
    density, edges, _ = axes[2].patches[0].get_data()
    assert 0.9 < np.sum(density * np.diff(edges)) < 1 + 1e-9


def test_axes_are_logarithmic_only_for_heavy_tails():
    scales = [
        plot.histogram(law, law.sample(10**4, rng=1)).get_xscale()
        for law in (tt.Stable(2), tt.Stable(1), tt.MittagLeffler(0.5))
    ]
    assert scales == ["linear", "symlog", "log"]


def test_a_ramp_says_so():
    assert "too thin" in plot.tiling(tt.Stable(1.5).truncate(low=1e300)).texts[0].get_text()


def test_bad_arguments():
    with pytest.raises(TypeError, match="law must be"):
        plot.transform_map(1.5)
    with pytest.raises(ValueError, match="draws"):
        plot.histogram(tt.Stable(1), [])
    with pytest.raises(ValueError, match="levels"):
        plot.transform_map(tt.Stable(1), levels=[2, 1])


@pytest.mark.parametrize(
    ("package", "call", "extra"),
    [("matplotlib", "tt.plot", "[plot]"), ("scipy", "tt.Stable(1).to_scipy()", "[scipy]")],
)
def test_a_missing_extra_is_named(package, call, extra, run_python):
    source = f"""
import sys, tailtiles as tt
sys.modules['{package}'] = None
try: {call}
except ImportError as error: print(error)
"""
    assert extra in run_python(source)


@pytest.mark.parametrize(
    "law",
    [
        tt.Stable(0.001),
        tt.Stable(0.003, 1),
        tt.Stable(0.01, -1, parameterization="S0"),
        tt.Stable(1 + 1e-6, 0.5),
        tt.Stable(1.5, loc=1e17),
        tt.Stable(1.5, scale=1e-200),
        tt.Stable(1.5).truncate(1, 1 + 2**-52),
        tt.Stable(1.8).truncate(low=1e250),
        tt.Stable(2).truncate(low=1e9),
        tt.MittagLeffler(0.001),
    ],
    ids=repr,
)
def test_laws_at_the_edge_of_double_precision(law):
    axes = plot.transform_map(law), plot.tiling(law), plot.histogram(law, law.sample(5000, rng=1))
    for ax in axes:
        ax.figure.canvas.draw()
        assert np.all(np.isfinite([ax.get_xlim(), ax.get_ylim()]))
    labels = [label.get_text() for label in axes[0].figure.axes[1].get_yticklabels()]
    assert len(set(labels)) == len(labels)


@pytest.mark.slow
def test_the_papers_figures(tmp_path):
    figures.main(tmp_path)
    drawn = {path.name for path in tmp_path.iterdir()}
    assert len(drawn) == 5
    assert drawn <= {path.name for path in figures.FOLDER.iterdir()}


@pytest.mark.parametrize(
    "law",
    [
        *(tt.Stable(alpha, beta) for alpha in (0.05, 0.3, 0.5, 1, 1.9) for beta in (0, 1)),
        tt.Stable(1.8).truncate(low=12),
        tt.Stable(1.5, loc=12345.678, scale=1e-3),
    ],
    ids=repr,
)
@pytest.mark.parametrize("columns", [2, pytest.param(1, marks=pytest.mark.slow)])
def test_a_histograms_labels_do_not_overlap(law, columns):
    ax = plt.subplots(1, columns, squeeze=False, layout="constrained")[1][0, 0]
    plot.histogram(law, law.sample(10**5, rng=1), ax).figure.canvas.draw()
    left, right = ax.get_xlim()
    labels = [label for label in ax.get_xticklabels(which="both") if label.get_text()]
    boxes = [x.get_window_extent() for x in labels if left <= x.get_position()[0] <= right]
    assert boxes
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


@pytest.mark.parametrize(
    ("law", "count"),
    [
        (tt.Stable(1.5, 0.5, loc=1e6), 2),
        (tt.Stable(2), 2),
        (tt.Stable(2).truncate(low=1000), 1),
        (tt.Stable(1).truncate(intervals=[(-np.inf, -5), (5, np.inf)]), 2),
        (tt.Stable(1.8).truncate(high=-12), 1),
        (tt.MittagLeffler(0.7), 1),
        (tt.MittagLeffler(0.005), 1),
    ],
    ids=repr,
)
def test_the_datas_tails_lie_on_the_laws(law, count):
    ax = plot.tails(law, law.sample(10**5, rng=1))
    ax.figure.canvas.draw()
    assert (ax.get_xscale(), ax.get_yscale(), len(ax.lines)) == ("log", "log", 2 * count)
    for marks, line in zip(ax.lines[::2], ax.lines[1::2], strict=True):
        (x, share), (grid, p) = np.log(marks.get_data()), np.log(line.get_data())
        common = share > np.log(0.01)
        np.testing.assert_allclose(share[common], np.interp(x, grid, p)[common], atol=0.15)


def test_tails_refuses_what_it_cannot_draw():
    with pytest.raises(TypeError, match="must be a Stable"):
        plot.tails(np.add, [1, 2])
    with pytest.raises(ValueError, match="data must hold"):
        plot.tails(tt.Stable(1), [1, np.nan])
    with pytest.raises(ValueError, match="one column"):
        plot.tails(tt.Stable(1), np.ones((5, 2)))
    with pytest.raises(ValueError, match="on the law's side"):
        plot.tails(tt.MittagLeffler(1), [-1, -2])


def test_a_maps_curves():
    law = tt.Transform(maps.gamma, tiles="rectangles").truncate(low=30)
    x = law.sample(1000, rng=1)
    grid, density = plot.histogram(law, x).lines[0].get_data()
    np.testing.assert_allclose(density, grid * np.exp(30 - grid) / 31, rtol=1e-8)
    grid, beyond = plot.tails(law, x).lines[1].get_data()
    np.testing.assert_allclose(beyond, (1 + grid) * np.exp(30 - grid) / 31, rtol=1e-8)
    normal = tt.Transform(maps.box_muller, v_breaks=0.5)
    assert len(plot.tails(normal, normal.sample(1000, rng=1)).lines) == 4


def test_a_discrete_maps_curve_is_that_of_its_bins():
    law = tt.Transform(lambda u, v: np.floor(6 * u))
    grid, density = plot.histogram(law, law.sample(1000, rng=1)).lines[0].get_data()
    assert np.trapezoid(density, grid) == pytest.approx(1)
