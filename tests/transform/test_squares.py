"""The paper's algorithm on users' maps."""

import numpy as np
import pytest
from scipy import integrate, stats

import cases
import tailtiles as tt
from figures import papers_map
from maps import gamma, linnik


def linnik_cdf(x, alpha=1.5):
    """From the characteristic function 1 / (1 + |k|^alpha)."""

    def part(k):
        return 1 / (k * (1 + k**alpha))

    head = integrate.quad(lambda k: np.sin(k * x) * part(k), 0, 1)[0]
    return 0.5 + (head + integrate.quad(part, 1, np.inf, weight="sin", wvar=x)[0]) / np.pi


def fits(x, intervals, cdf, edges):
    below = [
        sum(cdf(np.clip(edge, low, high)) - cdf(low) for low, high in intervals)
        for edge in [*edges, np.inf]
    ]
    return cases.fits_row(
        x,
        {"intervals": intervals, "edges": edges, "probabilities": np.diff([0, *below]) / below[-1]},
    )


@pytest.mark.parametrize("index", [0, 1, 2, 17])
@pytest.mark.parametrize("breaks", [(), (0.5,)])
def test_the_papers_case(index, breaks, rng):
    row = cases.REGIONS[index]
    law = tt.Transform(papers_map, v_breaks=breaks).truncate(intervals=row["intervals"])
    tiling = law.tiling()
    assert cases.fits_row(law.sample(10**6, rng=rng), row)
    area = np.sum(np.diff(tiling.u) * np.diff(tiling.v))
    assert -1e-12 < 1 - np.exp(row["log_mass"]) / area <= tiling.rejection < 0.01


def test_memory_follows_the_boundary():
    law = tt.Transform(gamma).truncate(low=2)
    coarse, fine = law.tiling(1e-2), law.tiling(1e-2 / 16)
    assert len(fine) > 200 * len(coarse)
    assert len(fine.u) < 20 * len(coarse.u)


@pytest.mark.parametrize(
    "intervals", [[(0, np.inf)], [(8, np.inf)], [(0.2, 0.9), (3, 3.1), (9, 12)]]
)
def test_gamma(intervals, rng):
    x = tt.Transform(gamma).truncate(intervals=intervals).sample(10**6, rng=rng)
    assert fits(x, intervals, stats.gamma(2).cdf, np.quantile(x, cases.LEVELS).round(5))


@pytest.mark.parametrize("intervals", [[(-3, 1)], [(-50, -10), (20, 200)]])
def test_linnik(intervals, rng):
    x = tt.Transform(linnik, v_breaks=[0.5]).truncate(intervals=intervals).sample(10**6, rng=rng)
    assert fits(x, intervals, linnik_cdf, np.quantile(x, cases.LEVELS[2:-2]).round(2))


def test_breaks_off_the_grid(rng):
    law = tt.Transform(
        lambda u, v: np.maximum(abs(u - 0.3), abs(v - 0.6)), u_breaks=[0.3], v_breaks=0.6
    )
    x = law.truncate(high=0.01).sample(10**5, rng=rng)
    assert cases.uniformity((x / 0.01) ** 2) > cases.SIGNIFICANCE


def test_points_of_the_region_are_in_a_tile(rng):
    tiling = (
        tt.Transform(linnik, v_breaks=[0.5]).truncate(intervals=[(-2, -1), (3, np.inf)]).tiling(0.2)
    )
    u, v = rng.random((2, 5000))
    x = linnik(u, v)
    inside = (x >= 3) | (abs(x + 1.5) <= 0.5)
    across = (tiling.v[:, :1] <= v) & (v < tiling.v[:, 1:])
    covered, inner = (
        (across & (r[:, :1] <= u) & (u < r[:, 1:])).sum(axis=0) for r in (tiling.u, tiling.inner)
    )
    assert np.all(covered[inside] == 1)
    assert np.all(inside[inner > 0])


@pytest.mark.parametrize(
    ("f", "low", "message"),
    [
        (lambda u, v: np.sin(9 * u) + v, 0, "not monotone in u.*u_breaks"),
        (lambda u, v: np.sin(9 * u) + v, -np.inf, "not monotone in u"),
        (linnik, 3, "not monotone in v.*v_breaks"),
        (lambda u, v: np.log(u - 0.5), 0, "NaN.*define it"),
        (lambda u, v: 1.0, 0, "one real number for each point"),
        (lambda u, v: np.stack([u, v]), 0, "shape"),
        (lambda u, v: u + 1j, 0, "real"),
        (gamma, 100, "probability is zero, or too small"),
        (np.add, 2 - 1e-9, "too small for double precision.*widen"),
        (lambda u, v: -np.log(u), 25, "limit of 2..22.*widen"),
    ],
)
def test_refusals(f, low, message, rng):
    state = rng.bit_generator.state
    with pytest.raises(ValueError, match=message):
        tt.Transform(f, tiles="squares").truncate(low=low).sample(10, rng=rng)
    assert rng.bit_generator.state == state
