"""The reference tables, and random cases aimed at the singular places."""

import hashlib
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import tailtiles as tt

DATA = Path(__file__).parents[1] / "data"
METHODS = "tiles", "ziggurat"  # for any region
ALL_METHODS = *METHODS, "staircase"  # for one interval
# About a thousand seeded statistical checks run, so chance alone fails one suite in a thousand.
SIGNIFICANCE = 1e-6


def digest(x):
    return hashlib.sha256(x.astype("<f8").tobytes()).hexdigest()[:16]


def table(name):
    return [
        json.loads(line)
        for line in (DATA / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    ]


REGIONS = table("regions")


def slow(values):
    """Cases that run only with --slow."""
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


def label(row):
    where = row["intervals"][:2] if "intervals" in row else row.get("x", "")
    return f"{row['law']}{list(row['params'].values())}{where}".replace(" ", "")


def name(law):
    """The same in every process, which a function's address is not."""
    return re.sub(" at 0x[0-9a-fA-F]+", "", repr(law))[:100]


def whole_law(row):
    return (tt.Stable if row["law"] == "stable" else tt.MittagLeffler)(**row["params"])


def law(row):
    return whole_law(row).truncate(intervals=row["intervals"])


def function(row):
    return tt.stable if row["law"] == "stable" else tt.mittag_leffler


def error(got, want):
    """In the measure of the accuracy target: relative to max(1, |want|)."""
    got, want = np.asarray(got), np.asarray(want)
    with np.errstate(invalid="ignore"):
        miss = np.where(got == want, 0, abs(got - want) / np.maximum(1, abs(want)))
    return float(np.max(np.where(np.isnan(miss), np.inf, miss)))


def in_region(x, intervals):
    low, high = np.array(intervals).T
    index = np.maximum(np.searchsorted(low, x, "right") - 1, 0)
    return bool(np.all((low[index] <= x) & (x <= high[index])))


def chi_square(x, edges, probabilities):
    """The p-value of draws against bins."""
    counts = np.bincount(np.searchsorted(edges, x), minlength=len(probabilities))
    expected = len(x) * np.asarray(probabilities)
    return stats.chi2.sf(np.sum((counts - expected) ** 2 / expected), len(expected) - 1)


def fits_row(x, row):
    return (
        in_region(x, row["intervals"])
        and chi_square(x, row["edges"], row["probabilities"]) > SIGNIFICANCE
    )


LEVELS = np.array([1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999, 0.9999])


def uniformity(p):
    """The p-value of values that should be uniform on (0, 1), with bins that reach the tails."""
    levels = LEVELS[np.minimum(LEVELS, 1 - LEVELS) * len(p) > 20]
    return chi_square(p, levels, np.diff([0, *levels, 1]))


def _size(rng, low, high):
    return float(10 ** rng.uniform(low, high))


def _sign(rng):
    return float(rng.choice([-1, 1]))


def random_law(rng):
    """A row's law and parameters."""
    if rng.random() < 0.15:
        alpha = rng.choice([rng.uniform(0.03, 1), 1 - _size(rng, -15, -1), 1], p=[0.55, 0.4, 0.05])
        params = {"alpha": float(alpha), "scale": float(rng.choice([1, _size(rng, -3, 3)]))}
        return {"law": "mittag_leffler", "params": params}
    alphas = (
        rng.uniform(0.05, 2),
        1 + _sign(rng) * _size(rng, -15, -0.7),
        2 - _size(rng, -15, -1),
        1,
        2,
    )
    betas = rng.uniform(-1, 1), _size(rng, -15, -1), 1 - _size(rng, -15, -1), 0, 1
    params = {
        "alpha": float(rng.choice(alphas, p=[0.4, 0.35, 0.13, 0.09, 0.03])),
        "beta": _sign(rng) * float(rng.choice(betas, p=[0.3, 0.15, 0.2, 0.1, 0.25])),
        "parameterization": str(rng.choice(["S0", "S1"])),
    }
    if rng.random() < 0.3:
        params |= {"loc": _sign(rng) * _size(rng, -2, 3), "scale": _size(rng, -3, 3)}
    return {"law": "stable", "params": params}


def random_x(rng, row):
    """In the bulk, in a tail, or near z = 0, which may be the end of the support."""
    params = row["params"]
    loc, scale = params.get("loc", 0), params.get("scale", 1)
    if row["law"] == "mittag_leffler":
        return scale * float(rng.choice([_size(rng, -2, 2), _size(rng, -30, 30)]))
    tau = 0 if params["alpha"] == 1 else params["beta"] * np.tan(np.pi * params["alpha"] / 2)
    centre = tau if params["parameterization"] == "S1" else 0
    offsets = 3 * rng.normal(), _sign(rng) * _size(rng, 0, 3), _sign(rng) * _size(rng, 3, 30)
    near_zero = centre - tau + _sign(rng) * _size(rng, -14, 0)
    z = near_zero if rng.random() < 0.25 else centre + rng.choice(offsets, p=[0.5, 0.3, 0.2])
    return float(loc + scale * z)


def random_region(rng):
    """A row's law, parameters and intervals: a tail, an interval of any width, or a union."""
    while True:
        row = random_law(rng)
        a, b, c = sorted(random_x(rng, row) for _ in range(3))
        narrow = [b, b + abs(b) * _size(rng, -9, 0)]
        shapes = [[-np.inf, b]], [[b, np.inf]], [[a, b]], [narrow], [[-np.inf, a], [b, c]]
        row["intervals"] = shapes[rng.integers(len(shapes))]
        low, high = whole_law(row).support()
        if not all(max(p, low) < min(q, high) for p, q in row["intervals"]) or a == b:
            continue
        truncated = law(row)
        try:
            if truncated.log_mass < -1e9:  # the draws would be too few ulps apart to bin
                continue
        except ValueError:
            continue
        edges = truncated.ppf(LEVELS)
        if np.all(np.diff(edges) > 1e4 * np.spacing(abs(edges[1:]))) and abs(edges).max() < 1e40:
            return row | {"edges": edges.tolist()}
