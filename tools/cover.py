"""Prove a staircase's cover without sampling, by holding its table against the density."""

from typing import Any, NamedTuple

import numpy as np

import tailtiles as tt
from tailtiles._native import core, probe

ACROSS = np.linspace(0, 1, 12)[:, None]  # of a step: these are not the points that made it
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


class Proof(NamedTuple):
    """What a table was found to be."""

    steps: int
    clearance: float  # the least relative room between the density and an envelope or a squeeze
    area_error: float  # the worst of an envelope's area against its share of the running sums
    cdf_error: float  # the worst of the probability beyond a step, as the table implies it


def prove(alpha: float, beta: float | None) -> Proof:
    """For a stable law, or for the Mittag-Leffler law if beta is None."""
    parameterization = "Mittag-Leffler" if beta is None else "S1"
    table = probe.staircase_table(core.Staircase(parameterization, alpha, beta or 0))
    origin = {"parameterization": table["origin"]}
    law = tt.MittagLeffler(alpha) if beta is None else tt.Stable(alpha, beta, **origin)
    rows = np.stack([table[name] for name in ("start", "area", "top", "bend", "squeeze")])
    sides = np.split(rows, [table["left_rows"]], axis=1)
    found = [
        _side(law, sign, side, np.log(table["unit"]))
        for sign, side in zip((-1, 1), sides, strict=True)
        if side[1, 0] > 0
    ]
    steps, clearance, *errors = zip(*found, strict=True)
    return Proof(sum(steps), min(clearance), *map(max, errors))


def _side(law: Any, sign: int, rows: Any, log_unit: float) -> Proof:
    first = int(rows[2, 0] == 0)  # after any inner remainder
    edges, areas = rows[:2, first:-1]
    start, _, top, bend, squeeze = rows[:, first:-2]
    width, own = np.diff(edges), -np.diff(areas)

    def under_envelope(fraction: Any) -> Any:
        s = fraction * width
        log_envelope = np.log(top) - 2 * np.log1p(bend * s) - log_unit
        return np.exp(law.logpdf(sign * np.maximum(start + s, np.finfo(float).tiny)) - log_envelope)

    ratio = under_envelope(ACROSS)
    clearance = min(1 - ratio.max(), (ratio - squeeze).min())
    area_error = abs(top * width / (1 + bend * width) / own - 1).max()

    # A candidate is uniform in a step's area, and is kept with the chance f / envelope.
    shares = (NODES[:, None] + 1) / 2
    kept = own * (WEIGHTS @ under_envelope(shares / (1 + bend * width * (1 - shares)))) / 2
    implied = np.cumsum(np.append(kept, areas[-1])[::-1].astype(np.longdouble))[::-1].astype(float)
    log_beyond = (law.logsf if sign > 0 else law.logcdf)(sign * edges)
    errors = abs(np.log(implied) - log_unit - log_beyond)[implied > 1e-290]
    whole = np.exp((law.logsf if sign > 0 else law.logcdf)(0))
    inner = (rows[1, 0] - areas[0]) / np.exp(log_unit) - abs(whole - np.exp(log_beyond[0]))
    return Proof(len(start), clearance, area_error, max(errors.max(), abs(inner) / whole))
