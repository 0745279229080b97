"""A Lévy flight between two walls, in Numba: each jump is drawn on condition that it stays inside.

The jumps are symmetric, so detailed balance gives the stationary density exactly. It is in
proportion to the chance that a free jump from x would have stayed inside.
"""

import numba
import numpy as np

import tailtiles as tt

JUMPS = tt.Stable(1.2, scale=0.2)
WALKERS, STEPS, BINS = 50_000, 100, 10


@numba.njit
def confined(jumps: tt.Sampler, walkers: int, steps: int, rng: np.random.Generator) -> np.ndarray:
    """Where each walker ends."""
    x = np.zeros(walkers)
    for _ in range(steps):
        for i in range(walkers):
            x[i] += jumps.draw(rng, -1 - x[i], 1 - x[i])
    return x


def main() -> float:
    """Print both histograms, and return the worst difference in standard deviations."""
    ends = confined(JUMPS.sampler("staircase"), WALKERS, STEPS, np.random.default_rng(1))
    counts, edges = np.histogram(ends, BINS, (-1, 1))
    x = np.linspace(-1, 1, 200 * BINS + 1)[1::2]
    density = JUMPS.cdf(-1 - x, 1 - x)
    expected = WALKERS * density.reshape(BINS, -1).sum(axis=1) / density.sum()
    print("   from      to  walkers    exact")
    for row in zip(edges[:-1], edges[1:], counts, expected, strict=True):
        print("{:7.1f} {:7.1f} {:8d} {:8.0f}".format(*row))
    return float(np.max(abs(counts - expected) / np.sqrt(expected)))


if __name__ == "__main__":
    main()
