"""Maps whose distribution functions are known, with regions to try them on."""

from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

import maps
import tailtiles as tt
from figures import papers_map


class Known(NamedTuple):
    f: Any
    breaks: Any
    law: Any
    points: list  # away from kinks, from the far left to the far right

    def transform(self, tiles="rectangles"):
        return tt.Transform(self.f, v_breaks=self.breaks, tiles=tiles)

    def between(self, a, b):
        cdf, sf = self.law.cdf, self.law.sf
        return np.where(cdf(b) < sf(a), cdf(b) - cdf(a), sf(a) - sf(b))


def mixture(weight, first, second):
    def mixed(name):
        return lambda x: weight * getattr(first, name)(x) + (1 - weight) * getattr(second, name)(x)

    return SimpleNamespace(**{name: mixed(name) for name in ("pdf", "cdf", "sf")})


def piecewise(**functions):
    def quietly(function):
        return np.errstate(all="ignore")(lambda x: function(np.maximum(x, 0.0)))

    return SimpleNamespace(**{name: quietly(function) for name, function in functions.items()})


RATIO = piecewise(
    pdf=lambda x: np.where(x < 1, 0.5, 0.5 / x / x),
    cdf=lambda x: np.where(x < 1, x / 2, 1 - 0.5 / x),
    sf=lambda x: np.where(x < 1, 1 - x / 2, 0.5 / x),
)
SUM = piecewise(  # of uniforms on (0, 1) and (0, 0.3)
    pdf=lambda x: np.minimum(np.minimum(x, 1.3 - x) / 0.3, 1).clip(0),
    cdf=lambda x: np.select(
        [x < 0.3, x < 1], [x * x / 0.6, x - 0.15], 1 - (1.3 - x).clip(0) ** 2 / 0.6
    ),
    sf=lambda x: np.select(
        [x < 0.3, x < 1], [1 - x * x / 0.6, 1.15 - x], (1.3 - x).clip(0) ** 2 / 0.6
    ),
)
PRODUCT = piecewise(
    pdf=lambda x: -np.log(x),
    cdf=lambda x: special.gammaincc(2, -np.log(x.clip(max=1))),
    sf=lambda x: special.gammainc(2, -np.log(x.clip(max=1))),
)

KNOWN = {
    "the paper's stable": Known(papers_map, (), tt.Stable(1.8), [-100, -12, 0, 0.3, 1, 12, 100]),
    "mirrored stable": Known(maps.mirrored_stable, (), tt.Stable(1.8), [-9, 1e-3, 12, 1e30, 1e100]),
    "the paper's waits": Known(
        maps.papers_mittag_leffler, (), tt.MittagLeffler(0.9), [1e-3, 0.7, 9, 1e30, 1e100]
    ),
    "Kanter": Known(maps.kanter, (), maps.kanters_law(), [0.05, 0.3, 1.5, 10, 1e3]),
    "Box-Muller": Known(maps.box_muller, 0.5, stats.norm, [-33.7, -6, -1e-9, 0.4, 20, 33.7]),
    "gamma": Known(maps.gamma, (), stats.gamma(2), [0.01, 1.1, 30, 200, 580]),
    "Bailey": Known(maps.bailey, 0.5, stats.t(4), [-1e60, -3, 0, 0.7, 1e5, 1e60]),
    "ratio": Known(np.divide, (), RATIO, [1e-250, 1e-9, 0.9, 1.1, 1e100]),
    "sum": Known(lambda u, v: u + 0.3 * v, (), SUM, [1e-120, 0.29, 0.31, 0.9, 1.01, 1.29]),
    "logarithmic pole": Known(np.multiply, (), PRODUCT, [1e-250, 1e-9, 0.3, 0.9]),
    "pole": Known(
        lambda u, v: -2 * np.log(u) * np.sin(np.pi * v / 2) ** 2,
        (),
        stats.chi2(1),
        [1e-6, 0.1, 3, 999],
    ),
    "two modes": Known(
        lambda u, v: np.where(v < 0.3, -special.ndtri(u), 24 + 2 * special.ndtri(u)),
        0.3,
        mixture(0.3, stats.norm, stats.norm(24, 2)),
        [-4, 0, 5, 8.2, 12, 24, 31],
    ),
    "gap": Known(
        lambda u, v: np.where(v < 0.3, u, 3.3 - np.log(u)),
        0.3,
        mixture(0.3, stats.uniform, stats.expon(3.3)),
        [1e-200, 0.5, 0.999, 3.301, 5, 500],
    ),
    "of u alone": Known(lambda u, v: -np.log(u), (), stats.expon, [1e-7, 0.3, 40, 570]),
    "of v alone": Known(lambda u, v: v**-0.5, (), stats.pareto(2), [1.001, 3, 1e100]),
    "far from 0": Known(lambda u, v: 1000 - np.log(u * v), (), stats.gamma(2, 1000), [1001, 1100]),
}
