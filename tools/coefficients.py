"""Write the core's generated headers: polynomial coefficients and quadrature rules.

Run ``python tools/coefficients.py``; it needs mpmath.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

import mpmath as mp

DIGITS = 120
MATH = Path(__file__).resolve().parents[1] / "src" / "core" / "math"
Rule = tuple[list[mp.mpf], list[mp.mpf]]


def array(name: str, comment: str, values: Sequence[mp.mpf]) -> str:
    """A C array of the values, rounded to double."""
    words = [float(value).hex() + "," for value in values]
    rows = ["    " + " ".join(words[i : i + 3]) for i in range(0, len(words), 3)]
    body = "\n".join(rows)
    return f"/* {comment} */\nstatic const double {name}[{len(values)}] = {{\n{body}\n}};\n"


def polynomial(
    name: str, identity: str, f: Callable[[mp.mpf], mp.mpf], low: mp.mpf, high: mp.mpf, terms: int
) -> str:
    """The Chebyshev interpolant of f, lowest power first."""
    nodes = [
        (low + high) / 2 + (high - low) / 2 * mp.cos(mp.pi * (i + mp.mpf(0.5)) / terms)
        for i in range(terms)
    ]
    powers = mp.matrix([[x**k for k in range(terms)] for x in nodes])
    fit = list(mp.lu_solve(powers, mp.matrix([f(x) for x in nodes])))
    error = max(
        abs(sum(c * x**k for k, c in enumerate(fit)) - f(x))
        for x in mp.linspace(low, high, 400)
        if x
    )
    domain = f"[{float(low):.4g}, {float(high):.4g}]"
    return array(name, f"{identity}; P on {domain}, within {float(error):.1e}.", fit)


def polynomials() -> list[str]:
    """The elementary functions' coefficients."""
    zero, half_log2 = mp.mpf(0), mp.log(2) / 2 * mp.mpf("1.0001")
    taylor = [(-1) ** k / mp.factorial(2 * k + 1) for k in range(18)]
    return [
        polynomial(
            "TT_EXP",
            "expm1(r) = r + r^2 P(r)",
            lambda r: mp.hyp1f1(1, 3, r) / 2,
            -half_log2,
            half_log2,
            11,
        ),
        polynomial(
            "TT_LOG",
            "2 atanh(s) = 2s + s^3 P(s^2)",
            lambda z: 2 * (mp.atanh(mp.sqrt(z)) / mp.sqrt(z) - 1) / z,
            zero,
            mp.mpf("0.04001"),
            7,
        ),
        polynomial(
            "TT_SIN",
            "sin(x) = x + x^3 P(x^2)",
            lambda z: (mp.sinc(mp.sqrt(z)) - 1) / z,
            zero,
            (mp.pi / 2) ** 2,
            8,
        ),
        polynomial(
            "TT_ATAN",
            "atan(x) = x + x^3 P(x^2)",
            lambda z: (mp.atan(mp.sqrt(z)) / mp.sqrt(z) - 1) / z,
            zero,
            mp.tan(mp.pi / 8) ** 2,
            11,
        ),
        array("TT_SIN_TAYLOR_HI", "(-1)^k / (2k + 1)!: the leading doubles.", taylor),
        array(
            "TT_SIN_TAYLOR_LO",
            "(-1)^k / (2k + 1)!, less its leading double.",
            [c - float(c) for c in taylor],
        ),
        array(
            "TT_STIRLING",
            "B(2k) / (2k (2k - 1)), for k from 1.",
            [mp.bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, 9)],
        ),
        array(
            "TT_LOG_SINC",
            "-log(sin(y) / y) = sum of c[n - 1] y^2n, for n from 1.",
            [mp.zeta(2 * n) / (n * mp.pi ** (2 * n)) for n in range(1, 17)],
        ),
    ]


def orthogonal(moments: Sequence[mp.mpf], degree: int) -> list[mp.mpf]:
    """The monic polynomial orthogonal to all lower powers, lowest power first."""
    hankel = mp.matrix([list(moments[i : i + degree]) for i in range(degree)])
    return [*mp.lu_solve(hankel, -mp.matrix(moments[degree : 2 * degree])), mp.mpf(1)]


def roots(coefficients: Sequence[mp.mpf]) -> list[mp.mpf]:
    """The real roots, in order."""
    found = mp.polyroots(list(coefficients), maxsteps=500, extraprec=500, asc=True)
    return sorted(mp.chop(root.real, 1e-60) for root in found)


def interpolatory(nodes: list[mp.mpf], moments: Sequence[mp.mpf]) -> Rule:
    """The rule on these nodes that matches the first moments."""
    powers = mp.matrix([[x**k for x in nodes] for k in range(len(nodes))])
    return nodes, list(mp.lu_solve(powers, mp.matrix(moments[: len(nodes)])))


def gauss(moments: Sequence[mp.mpf], count: int) -> Rule:
    """The Gauss rule of the weight with these moments."""
    return interpolatory(roots(orthogonal(moments, count)), moments)


def rules() -> list[str]:
    """The quadrature rules, and the cosines of a Chebyshev fit."""
    uniform = [mp.mpf(2) / (k + 1) if k % 2 == 0 else mp.mpf(0) for k in range(64)]
    inner, inner_weights = gauss(uniform, 15)
    legendre = orthogonal(uniform, 15)
    signed = [sum(c * uniform[k + j] for j, c in enumerate(legendre)) for k in range(32)]
    nodes, weights = interpolatory(sorted(inner + roots(orthogonal(signed, 16))), uniform)
    embedded = [inner_weights[i // 2] if i % 2 else 0 for i in range(31)]
    gumbel = gauss(list(mp.diffs(mp.gamma, 1, 16)), 8)
    short = gauss(uniform, 8)
    taylor = [(-1) ** k / mp.factorial(k + 1) for k in range(16)]
    cosines = [mp.cospi(mp.mpf(j) / 32) for j in range(33)]
    return [
        array("TT_KRONROD_NODE", "The 31-point Kronrod rule on [-1, 1], then 1.", [*nodes, 1]),
        array("TT_KRONROD_WEIGHT", "The Kronrod rule's weights, then 0.", [*weights, 0]),
        array("TT_EMBEDDED_WEIGHT", "The 15-point Gauss rule at TT_KRONROD_NODE.", [*embedded, 0]),
        array("TT_LEGENDRE_NODE", "The 8-point Gauss rule on [-1, 1].", short[0]),
        array("TT_LEGENDRE_WEIGHT", "The weights at TT_LEGENDRE_NODE.", short[1]),
        array("TT_GUMBEL_NODE", "The 8-point Gauss rule for log W, W exponential.", gumbel[0]),
        array("TT_GUMBEL_WEIGHT", "The weights at TT_GUMBEL_NODE.", gumbel[1]),
        array("TT_EXP_TAYLOR", "1 - exp(-u) = sum of c[k] u^(k + 1).", taylor),
        array("TT_COSINE", "cos(pi j / 32), over half a period.", cosines),
    ]


def header(parts: list[str]) -> str:
    """A whole header file."""
    return "\n".join(["/* Generated by tools/coefficients.py. */\n#pragma once\n", *parts])


def headers() -> dict[Path, str]:
    """Each generated file and its text."""
    return {MATH / "coefficients.h": header(polynomials()), MATH / "rules.h": header(rules())}


if __name__ == "__main__":
    mp.mp.dps = DIGITS
    for path, text in headers().items():
        path.write_text(text, encoding="utf-8", newline="\n")
