"""Probabilities and densities of both laws at 768 bits, from the textbook integrals.

Deliberately naive: no cancellation tricks, so it shares no formula with the product.
A value takes about 0.1 s. It treats exp(-e^60) as zero, and covers tails out to about 1e40.
test_oracle.py checks it against independent results.
"""

import itertools
import math

from flint import arb, ctx

ctx.prec = 768
PI, INF, SPAN = arb.pi(), math.inf, 260
RULE = [tuple(y.mid() for y in arb.legendre_p_root(20, k, weight=True)) for k in range(20)]


def _w(z):
    return z.exp().mid() if z < 60 else None  # None: exp(-w) is nil


def _band(z1, z2):
    lo, hi = (z1, z2) if z1 < z2 else (z2, z1)
    a, b = _w(lo), _w(hi)
    if a is None:
        return arb(0)
    return (-a).exp() if b is None else (-a).exp() * -(a - b).expm1()


def _peak(z):
    w = _w(z)
    return arb(0) if w is None else w * (-w).exp()


def _integrate(level, shifts, f):
    """Integral over v in (0,1) of f(level(v)), in the logit of v, split where each w is near 1."""

    def at(t):
        return level((1 / (1 + (-t).exp())).mid()).mid()

    def g(t):
        return (f(at(t)) / (2 + 2 * t.cosh())).mid()

    def gauss(a, b):
        return (sum(w * g((a + b) / 2 + (b - a) / 2 * x) for x, w in RULE) * (b - a) / 2).mid()

    cuts = [arb(t) for t in range(-SPAN, SPAN + 1, 4)]
    ends = at(arb(-SPAN)), at(arb(SPAN))
    rising = ends[0] < ends[1]
    for s in shifts:
        floor = (ends[0] if rising else ends[1]) + s
        goal = floor if floor > 60 else arb(0) if floor < -200 else floor.exp().log1p()
        a, b = arb(-SPAN), arb(SPAN)
        for _ in range(400):
            m = ((a + b) / 2).mid()
            z = at(m) + s
            a, b = (m, b) if (z < goal) == rising else (a, m)
            if b - a < 0.01 and abs(at(a) - at(b)) < 0.05:
                break
        h = b - a
        while h < 4:
            cuts += [c.mid() for c in (a - h, a + h) if abs(c) < SPAN]
            h *= 2
    cuts.sort()
    values = [g(c) for c in cuts]
    rough = [
        max(p, q) * (b - a) for a, b, p, q in zip(cuts, cuts[1:], values, values[1:], strict=False)
    ]
    tol = (max(r.mid() for r in rough) * 1e-21).mid()

    def refine(a, b, whole, depth=0):
        m = ((a + b) / 2).mid()
        left, right = gauss(a, m), gauss(m, b)
        if abs(left + right - whole) <= tol * 100:
            return left + right
        assert depth < 40
        return refine(a, m, left, depth + 1) + refine(m, b, right, depth + 1)

    return sum(
        (
            refine(a, b, gauss(a, b))
            for a, b, r in zip(cuts, cuts[1:], rough, strict=False)
            if r > tol
        ),
        arb(0),
    )


class Branch:
    """A part of the square where log w = level(v) + shift(x)."""

    def __init__(self, weight, level, shift, slope):
        self.weight, self.level, self.shift, self.slope = weight, level, shift, slope

    def mass(self, x1, x2):
        s1, s2 = self.shift(x1), self.shift(x2)
        shifts = [s for s in (s1, s2) if abs(s) < 1e200]
        if not shifts:
            return self.weight
        return self.weight * _integrate(
            self.level, shifts, lambda z: _band((z + s1).mid(), (z + s2).mid())
        )

    def pdf(self, x):
        s = self.shift(x)
        return (
            self.weight
            * abs(self.slope(x))
            * _integrate(self.level, [s], lambda z: _peak((z + s).mid()))
        )


HUGE = arb(10) ** 210


def _log(x):
    return HUGE if x > HUGE else -HUGE if x <= 0 else x.log()


def _num(x):
    return arb(x) if not isinstance(x, float) or math.isfinite(x) else HUGE * math.copysign(1e9, x)


def _positive_side(a, b):
    if a < 1 and b == -1:
        return None
    t0 = (b * (PI * a / 2).tan()).atan() / a
    k = a / (a - 1)

    def level(v):
        t = -t0 + v * (PI / 2 + t0)
        return (
            (a * t0).cos().log() / (a - 1)
            + k * (t.cos() / (a * (t0 + t)).sin()).log()
            + ((a * t0 + (a - 1) * t).cos() / t.cos()).log()
        )

    return Branch((PI / 2 + t0) / PI, level, lambda x: (k * _log(x)).mid(), lambda x: k / x)


class Stable:
    def __init__(self, alpha, beta=0.0, loc=0.0, scale=1.0, parameterization="S1"):
        a, b, self.scale, self.loc = arb(alpha), arb(beta), arb(scale), arb(loc)
        self.alpha, self.beta = alpha, beta
        if alpha == 1:
            if parameterization == "S1":
                self.loc += 2 / PI * b * self.scale * self.scale.log()
            c = abs(b)
            if beta:

                def level(v):
                    t = PI * (v - 0.5)
                    return (2 / PI * (PI / 2 + c * t) / t.cos()).log() + (
                        PI / 2 + c * t
                    ) * t.tan() / c

                self.line = Branch(
                    arb(1), level, lambda x: (-PI * x / (2 * c)).mid(), lambda x: PI / (2 * c)
                )
        else:
            if parameterization == "S0":
                self.loc -= b * self.scale * (PI * a / 2).tan()
            self.right, self.left = _positive_side(a, b), _positive_side(a, -b)

    def _z(self, x):
        return ((_num(x) - self.loc) / self.scale).mid()

    def mass(self, lo, hi):
        lo, hi, zero = self._z(lo), self._z(hi), arb(0)
        if self.alpha == 1:
            if not self.beta:
                return (hi.atan() - lo.atan()) / PI
            return self.line.mass(lo, hi) if self.beta > 0 else self.line.mass(-hi, -lo)
        total = zero
        if hi > 0 and self.right:
            total += self.right.mass(max(lo, zero), hi)
        if lo < 0 and self.left:
            total += self.left.mass(max(-hi, zero), -lo)
        return total

    def pdf(self, x):
        z = self._z(x)
        if self.alpha == 1:
            p = self.line.pdf(z if self.beta > 0 else -z) if self.beta else 1 / (PI * (1 + z * z))
        elif z == 0:
            a, zeta = arb(self.alpha), self.beta * (PI * self.alpha / 2).tan()
            edge = self.alpha < 1 and abs(self.beta) == 1
            p = (
                arb(0)
                if edge
                else (1 + 1 / a).gamma()
                * (zeta.atan() / a).cos()
                / (PI * (1 + zeta**2) ** (1 / (2 * a)))
            )
        else:
            side = self.right if z > 0 else self.left
            p = side.pdf(abs(z)) if side else arb(0)
        return p / self.scale


class MittagLeffler:
    def __init__(self, alpha, scale=1.0):
        a, self.alpha, self.scale = arb(alpha), alpha, arb(scale)
        self.branch = Branch(
            arb(1),
            lambda v: -((a * PI).sin() / (a * PI * v).tan() - (a * PI).cos()).log() / a,
            lambda t: _log(t).mid(),
            lambda t: 1 / t,
        )

    def mass(self, lo, hi):
        lo, hi = (max((_num(x) / self.scale).mid(), arb(0)) for x in (lo, hi))
        if self.alpha == 1:
            return _band(_log(lo), _log(hi))
        return self.branch.mass(lo, hi) if hi > 0 else arb(0)

    def pdf(self, t):
        t = (arb(t) / self.scale).mid()
        return ((-t).exp() if self.alpha == 1 else self.branch.pdf(t)) / self.scale


def ln(p):
    """The logarithm, as a float."""
    return float(p.mid().log()) if p.mid() > 0 else -INF


def law(row):
    """The law of a row of the tables."""
    return (Stable if row["law"] == "stable" else MittagLeffler)(**row["params"])


def point_values(row):
    """What a table of points holds for the row's law and x."""
    exact, x = law(row), row["x"]
    return {
        "logpdf": ln(exact.pdf(x)),
        "logcdf": ln(exact.mass(-INF, x)),
        "logsf": ln(exact.mass(x, INF)),
    }


def region_values(row):
    """What a table of regions holds for the row's law, intervals and bin edges."""
    exact, edges = law(row), [-INF, *row["edges"], INF]
    bins = [
        sum(
            (
                exact.mass(max(low, left), min(high, right))
                for low, high in row["intervals"]
                if max(low, left) < min(high, right)
            ),
            arb(0),
        )
        for left, right in itertools.pairwise(edges)
    ]
    total = sum(bins)
    return {"log_mass": ln(total), "probabilities": [float(p / total) for p in bins]}
