"""Recompute the values in tests/data from the oracle.

python tests/make_tables.py points regions     # keep the rows, recompute their values
python tests/make_tables.py --new 3000 random_points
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
        rows = [draw(rng) for _ in range(arguments.new)] if arguments.new else cases.table(name)
        with ProcessPoolExecutor() as pool:
            lines = [json.dumps(row) + "\n" for row in pool.map(completed, rows)]
        (cases.DATA / f"{name}.jsonl").write_text("".join(lines), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
