"""A long chi-square test with fine bins that reach the tails: ``python tools/long_run.py``.

With ``--method staircase``, each law's cover is proved first, and those of random laws after.
"""

import argparse
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

import tailtiles as tt
from cover import prove

LAWS = (
    tt.Stable(1.5, 0.5),
    tt.Stable(1.8).truncate(high=-12),
    tt.Stable(0.3, -0.7),
    tt.Stable(1.000001, 1, parameterization="S0"),
    tt.MittagLeffler(0.7),
)
BLOCK = 2**22
COVERS = 1000


class Result(NamedTuple):
    """What a run found."""

    bins: int
    p_value: float
    worst_bin: float  # in standard deviations


def run(law: Any, method: str, draws: int, seed: int, truth: Any = None) -> Result:
    """Count draws in bins finer than a Ziggurat's boxes, and out to 100 expected in each tail."""
    truth = truth or law
    reach = special.logit(100 / draws)
    tails = special.expit(np.arange(reach, -7, 0.7))
    body = np.linspace(1e-3, 0.5, min(draws // 10**4, 20_000), endpoint=False)
    levels = np.concatenate([tails[tails < 5e-4], body])
    edges = np.concatenate([truth.ppf(levels), truth.isf(levels)[::-1]])
    expected = draws * np.diff([0, *truth.cdf(edges), 1])
    rng, below = np.random.default_rng(seed), np.zeros(len(edges), int)
    for done in range(0, draws, BLOCK):
        x = law.sample(min(BLOCK, draws - done), rng=rng, method=method)
        x.sort()
        below += np.searchsorted(x, edges, "right")
    deviations = (np.diff([0, *below, draws]) - expected) / np.sqrt(expected)
    p_value = stats.chi2.sf(np.sum(deviations**2), len(edges))
    return Result(len(expected), p_value, abs(deviations).max())


def main() -> None:
    """Print a row for each law."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=float, default=1e10)
    parser.add_argument("--method", default="ziggurat")
    arguments = parser.parse_args()
    for seed, law in enumerate(LAWS):
        if arguments.method == "staircase":
            print(f"{law}: {prove(law.alpha, getattr(law, 'beta', None))}")
        result = run(law, arguments.method, int(arguments.draws), seed)
        print(
            f"{law}: {result.bins} bins, p = {result.p_value:.2f}, worst {result.worst_bin:.1f}",
            flush=True,
        )
    if arguments.method == "staircase":
        rng = np.random.default_rng(1)
        alphas, betas = rng.uniform(0.02, 2, COVERS), rng.uniform(-1.2, 1.2, COVERS).clip(-1, 1)
        _, clearance, _, error = zip(*map(prove, alphas, betas), strict=True)
        print(
            f"{COVERS} covers: least clearance {min(clearance):.1e}, worst error {max(error):.1e}"
        )


if __name__ == "__main__":
    main()
