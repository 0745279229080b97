"""A seeded zoo of maps whose laws are known, on regions from the bulk to 1e-250.

``python tests/helpers/zoo.py [count] [tiles|ziggurat|probabilities]`` counts the right, refused
and wrong.
"""

import collections
import functools
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special, stats

import cases
import maps
import tailtiles as tt

CHANCES = 0.3, 1e-2, 1e-5, 1e-8, 1e-12, 1e-15, 1e-20, 1e-50, 1e-120, 1e-250
DRAWS = 20_000
# SciPy's laws, with the sides on which their cdf and sf keep their digits.
LAWS = {
    "norm": (stats.norm(), (-1, 1)),
    "t3": (stats.t(3), (-1, 1)),
    "t4": (stats.t(4), (-1, 1)),
    "t2.5": (stats.t(2.5), (-1, 1)),
    "t30": (stats.t(30), (-1, 1)),
    "cauchy": (stats.cauchy(), (-1, 1)),
    "laplace": (stats.laplace(), (-1, 1)),
    "logistic": (stats.logistic(), (-1, 1)),
    "gumbel": (stats.gumbel_r(), (-1, 1)),
    "expon": (stats.expon(), (-1, 1)),
    "gamma": (stats.gamma(3), (-1, 1)),
    "chi2": (stats.chi2(1), (-1, 1)),
    "invgamma": (stats.invgamma(1.5), (-1, 1)),
    "lognorm": (stats.lognorm(2), (-1, 1)),
    "weibull": (stats.weibull_min(0.5), (-1, 1)),
    "frechet": (stats.invweibull(2), (-1, 1)),
    "rayleigh": (stats.rayleigh(), (-1, 1)),
    "pareto": (stats.pareto(1.2), (1,)),
    "lomax": (stats.lomax(2), (-1, 1)),
    "genpareto": (stats.genpareto(0.3), (-1, 1)),
    "burr12": (stats.burr12(2, 1.5), (-1, 1)),
    "levy": (stats.levy(), (-1, 1)),
    "halfnorm": (stats.halfnorm(), (-1, 1)),
    "f": (stats.f(4, 6), (-1, 1)),
    "beta": (stats.beta(2, 3), (-1,)),
    "gompertz": (stats.gompertz(1), (-1, 1)),
}


class Animal(NamedTuple):
    name: str
    f: Callable
    breaks: tuple
    cdf: Callable
    sf: Callable
    sides: tuple
    # The least chance down to which f is surely good, on the left and on the right.
    reach: Callable = lambda side: 1e-8

    def tail(self, side, x):
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            return (self.sf if side > 0 else self.cdf)(x)

    def quantile(self, side, chance):
        """By bisection of the doubles, as the law's own quantiles are what is on trial."""
        low, high = -(2**63 - 2**52), 2**63 - 2**52
        while high - low > 1:
            middle = (low + high) // 2
            x = np.copysign(np.int64(abs(middle)).view(float), middle)
            low, high = (middle, high) if self.tail(side, side * x) > chance else (low, middle)
        return float(side * x)


class Case(NamedTuple):
    animal: Animal
    side: int
    chance: float
    bounded: bool
    tiles: str

    def __str__(self):
        shape = "interval" if self.bounded else "tail"
        return f"{self.animal.name}, {self.side:+} {shape} at {self.chance:g}, {self.tiles}"

    def bounds(self):
        """The inner and the outer one."""
        near = self.animal.quantile(self.side, self.chance)
        far = self.animal.quantile(self.side, self.chance / 3)
        return near, far if self.bounded else self.side * np.inf

    def law(self):
        law = tt.Transform(self.animal.f, v_breaks=self.animal.breaks, tiles=self.tiles)
        return law.truncate(*sorted(self.bounds()))

    def is_known(self):
        """Whether doubles hold the region, and the law's own functions its probability."""
        near = self.bounds()[0]
        is_reached = abs(self.animal.tail(self.side, near) / self.chance - 1) < 1e-9
        return bool(is_reached and 1e-290 < abs(near) < 1e290)

    def is_due(self):
        return self.chance >= self.animal.reach(self.side)


@functools.cache
def good_down_to(name, side):
    """How far the law's quantile function inverts its tail, with room for the region's far end."""
    law, chances = LAWS[name][0], 10.0 ** -np.arange(1, 300)
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        back = law.sf(law.isf(chances)) if side > 0 else law.cdf(law.ppf(chances))
    good = np.logical_and.accumulate(abs(back / chances - 1) < 1e-9)
    return min(chances[good][-1] * 1e10, 1e-8)


def quantile_maps(name):
    law, sides = LAWS[name]
    forms = {
        "isf(u)": (lambda u, v: law.isf(u), 1),
        "ppf(u)": (lambda u, v: law.ppf(u), -1),
        "isf(v)": (lambda u, v: law.isf(v), 1),
        "ppf(v)": (lambda u, v: law.ppf(v), -1),
        "ppf(1 - u)": (lambda u, v: law.ppf(1 - u), 0),
        "isf(1 - v)": (lambda u, v: law.isf(1 - v), 0),
    }
    for form, (f, at_0) in forms.items():

        def reach(side, at_0=at_0):
            return good_down_to(name, side) if side == at_0 else 1e-8

        yield Animal(f"{name}.{form}", f, (), law.cdf, law.sf, sides, reach)


def mixture(first, second, weight):
    def mixed(function):
        return lambda x: (
            weight * getattr(first, function)(x) + (1 - weight) * getattr(second, function)(x)
        )

    return Animal(
        f"{weight} of {first.name} and {second.name}",
        lambda u, v: np.where(v < weight, first.f(u, v), second.f(u, v)),
        (weight,),
        mixed("cdf"),
        mixed("sf"),
        tuple(side for side in first.sides if side in second.sides),
        lambda side: max(first.reach(side), second.reach(side)),
    )


def linnik_sf(x):
    return np.vectorize(lambda y: maps.linnik_sf(y) if 0 < y < 1e200 else float(y <= 0))(x)


def textbook_maps():
    def of(name, f, law, breaks=(), **more):
        return Animal(name, f, breaks, law.cdf, law.sf, (-1, 1), **more)

    for a in 0.3, 0.5, 0.7, 0.95:
        yield of(f"Kanter {a}", partial(maps.kanter, a=a), maps.kanters_law(a))
    for alpha, beta in (1.8, 0), (0.6, 0), (1.5, 0.5), (1.3, 1), (0.7, 1), (0.5, -1), (1.7, -1):
        f = partial(maps.chambers_mallows_stuck, alpha=alpha, beta=beta)
        yield of(f"Chambers-Mallows-Stuck {alpha}, {beta}", f, tt.Stable(alpha, beta))
    yield of("Box-Muller", maps.box_muller, stats.norm, (0.5,), reach=lambda side: 0)
    for degrees in 1, 2, 4, 30:
        f = partial(maps.bailey, degrees=degrees)
        yield of(f"Bailey {degrees}", f, stats.t(degrees), (0.5,), reach=lambda side: 1e-120)
    for alpha in 0.3, 0.5, 0.6, 0.9:
        f = partial(maps.papers_mittag_leffler, alpha=alpha)
        yield of(f"Kozubowski {alpha}", f, tt.MittagLeffler(alpha))
    yield Animal("Linnik", maps.linnik, (0.5,), lambda x: linnik_sf(-x), linnik_sf, (-1, 1))
    yield of(
        "-log(u v)", lambda u, v: -np.log(u * v), stats.gamma(2), reach=lambda s: 1e-8 * (s < 0)
    )
    product = partial(special.gammainc, 2), partial(special.gammaincc, 2)
    yield Animal(
        "(u v)^-0.5",
        lambda u, v: (u * v) ** -0.5,
        (),
        *(lambda x, g=g: g(2 * np.log(np.maximum(x, 1))) for g in product),
        (1,),
        lambda side: 0,
    )


def zoo(count, seed=1):
    """So many cases, a third of each kind of animal."""
    rng = np.random.default_rng(seed)
    alone = [animal for name in LAWS for animal in quantile_maps(name)]
    in_u, textbook = [animal for animal in alone if "u)" in animal.name], list(textbook_maps())

    def pick(items):
        return items[rng.integers(len(items))]

    kinds = (
        lambda: pick(alone),
        lambda: mixture(pick(in_u), pick(in_u), pick([0.5, 0.9, 0.3])),
        lambda: pick(textbook),
    )
    for index in range(count):
        while not (animal := kinds[index % 3]()).sides:
            pass
        tiles = pick(["rectangles", "rectangles", "auto"])
        yield Case(animal, pick(animal.sides), pick(CHANCES), bool(pick([0, 1])), tiles)


def is_right(case, x):
    """Whether the draws are in the region, differ, and fill its quantiles evenly."""
    near, far = case.bounds()
    outer = case.animal.tail(case.side, far) if case.bounded else 0
    chances = outer + (case.chance - outer) * cases.LEVELS[2:-2]
    edges = np.sort(x)[:: -case.side][(cases.LEVELS[2:-2] * len(x)).astype(int)]
    shares = np.diff([outer, *case.animal.tail(case.side, edges), case.chance])
    expected, counts = shares / shares.sum(), np.diff([outer, *chances, case.chance])
    misfit = len(x) * np.sum((counts / counts.sum() - expected) ** 2 / expected)
    return bool(
        cases.in_region(x, [sorted([near, far])])
        and np.isfinite(x).all()
        and len(np.unique(x)) > 0.98 * len(x)
        and stats.chi2.sf(misfit, len(shares) - 1) > cases.SIGNIFICANCE
    )


def verdict(case, method="tiles"):
    if not case.is_known():
        return "beyond doubles"
    with warnings.catch_warnings(action="ignore"):  # SciPy's own, far out in a tail
        try:
            x = case.law().sample(DRAWS, rng=1, method=method)
        except ValueError:
            return "falsely refused" if case.is_due() else "refused"
    return "right" if is_right(case, x) else "wrong"


def verdict_on_probabilities(case):
    """The mass, and then the truncated law's own functions at its median."""
    if not case.is_known():
        return "beyond doubles"
    (near, far), tail = case.bounds(), partial(case.animal.tail, case.side)
    outer = tail(far) if case.bounded else 0
    mass = tail(near) - outer
    with warnings.catch_warnings(action="ignore"):
        try:
            law = case.law()
            found = law.mass / mass
            median = law.median()
            halves = (tail(median) - outer) / mass, law.cdf(median), law.sf([median] * 128)[0]
        except ValueError:
            return "falsely refused" if case.is_due() else "refused"
    return "right" if max(abs(found - 1), *abs(np.array(halves) - 0.5)) < 1e-6 else "wrong"


if __name__ == "__main__":
    verdicts = {
        "tiles": verdict,
        "ziggurat": partial(verdict, method="ziggurat"),
        "probabilities": verdict_on_probabilities,
    }
    count, names = int(sys.argv[1]) if sys.argv[1:] else 900, sys.argv[2:] or verdicts
    for name in names:
        counts = collections.Counter()
        for case in zoo(count):
            counts[found := verdicts[name](case)] += 1
            if found in ("wrong", "falsely refused"):
                print(f"{found}: {case}", flush=True)
        print(name, dict(counts))
