"""Recompute the values in tests/data from the oracle.

python tests/helpers/make_tables.py points regions     # keep the rows, recompute their values
python tests/helpers/make_tables.py --new 3000 random_points
"""

import argparse
import json
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import cases
import oracle


def random_point(rng):
    """One that the oracle reaches: not beyond the log probability that it takes for zero."""
    while True:
        row = cases.random_law(rng)
        x = cases.random_x(rng, row)
        if cases.whole_law(row).logpdf(x) > -1e20:
            return row | {"x": x}


def seam_points():
    """Where the trapezoid rule changes its step or its form, or hands over to the quadrature."""
    near_1 = [1 - 1 / 96, 1 - 1e-6, 1, 96 / 95 - 1e-9, 96 / 95 + 1e-9, 1.03]
    shapes = [(alpha, beta) for alpha in near_1 for beta in (0, 0.02, 1)]
    shapes += [(alpha, beta) for alpha in (0.1, 0.75, 1.5, 2 - 1e-12) for beta in (1 - 1e-12, 1)]
    laws = [
        {"law": "stable", "params": {"alpha": alpha, "beta": beta, "parameterization": "S0"}}
        for alpha, beta in [*shapes, (4 / 3, 0.5), (2, 0)]
    ]
    laws += [{"law": "mittag_leffler", "params": {"alpha": a}} for a in (0.25, 0.9, 1 - 1e-12)]
    for row in laws:
        law = cases.whole_law(row)
        # The rule reaches to about exp(-63) of a branch, and its first table to exp(-15).
        x = [*law.ppf([1e-28, 0.3]), *law.isf([0.1, 0.01, 3e-7, 1e-27, 1e-29])]
        if law.alpha > 1.1 and row["params"]["beta"] != 1 - 1e-12:
            in_s1 = row | {"params": row["params"] | {"parameterization": "S1"}}
            yield from (in_s1 | {"x": z} for z in (1e-29, -1e-26, 1e-7))
            x += list(law._evaluate("ilogcdf", "q", [-np.exp(11.9), -np.exp(12.1)]))
        first, last = law.support()
        yield from (row | {"x": float(one)} for one in x if first < one < last and abs(one) < 1e35)


def completed(row):
    return row | (oracle.point_values if "x" in row else oracle.region_values)(row)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+")
    parser.add_argument("--new", type=int, help="draw this many random rows in place of the old")
    arguments = parser.parse_args()
    for name in arguments.tables:
        rng = np.random.default_rng(1)
        draw = random_point if "points" in name else cases.random_region
        if name == "seam_points":
            rows = list(seam_points())
        elif arguments.new:
            rows = [draw(rng) for _ in range(arguments.new)]
        else:
            rows = cases.table(name)
        with ProcessPoolExecutor() as pool:
            lines = [json.dumps(row) + "\n" for row in pool.map(completed, rows)]
        (cases.DATA / f"{name}.jsonl").write_text("".join(lines), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
