"""First-passage times of a continuous-time random walk, in a loop that Numba compiles.

Waits are Mittag-Leffler and jumps are stable, and each walker stops when it first falls below its
start. Half stop at once and a few go on for very long, which vectorised NumPy does badly. For
symmetric continuous jumps, the chance of staying above for n steps is C(2n, n) / 4^n whatever
their law (Sparre Andersen), which checks both versions. It needs the [numba] extra.
"""

import math
import time

import numba
import numpy as np
from numpy.typing import NDArray

import tailtiles as tt

Passages = tuple[NDArray[np.float64], NDArray[np.int64]]
WAITS, JUMPS = tt.MittagLeffler(0.8), tt.Stable(1.7)
WALKERS, MOST_STEPS = 10_000, 100_000  # a walker still above after these has the time inf


@numba.njit
def compiled(
    waits: tt.Sampler, jumps: tt.Sampler, walkers: int, rng: np.random.Generator
) -> Passages:
    """Each walker's time of passage, and the steps for which it stayed above."""
    times, stayed = np.full(walkers, np.inf), np.full(walkers, MOST_STEPS)
    for walker in range(walkers):
        x = clock = 0.0
        for step in range(MOST_STEPS):
            clock += waits.draw(rng)
            x += jumps.draw(rng)
            if x < 0:
                times[walker], stayed[walker] = clock, step
                break
    return times, stayed


def vectorised(walkers: int, rng: np.random.Generator) -> Passages:
    """The same in plain NumPy, a step at a time over the walkers that are left."""
    times, stayed = np.full(walkers, np.inf), np.full(walkers, MOST_STEPS)
    left, x, clock = np.arange(walkers), np.zeros(walkers), np.zeros(walkers)
    for step in range(MOST_STEPS):
        clock += WAITS.sample(len(left), rng=rng, method="ziggurat")
        x += JUMPS.sample(len(left), rng=rng, method="ziggurat")
        if (below := x < 0).any():
            times[left[below]], stayed[left[below]] = clock[below], step
            left, x, clock = left[~below], x[~below], clock[~below]
    return times, stayed


def main() -> float:
    """Print both beside the exact chances. Returns the worst miss, in standard errors."""
    rng, samplers = np.random.default_rng(1), (WAITS.sampler("ziggurat"), JUMPS.sampler("ziggurat"))
    compiled(*samplers, 0, rng)  # compile it before it is timed
    steps = np.array([1, 2, 10, 100, 1000, 10_000])
    exact = np.array([math.comb(2 * n, n) / 4**n for n in steps.tolist()])
    print("above after", *(f"{n:8}" for n in steps), " steps")
    print("exact      ", *(f"{p:8.4f}" for p in exact))
    worst = 0.0
    for name, walk in ("Numba", lambda *rest: compiled(*samplers, *rest)), ("NumPy", vectorised):
        start = time.perf_counter()
        times, stayed = walk(WALKERS, rng)
        seconds = time.perf_counter() - start
        shares = np.mean(stayed[:, None] >= steps, axis=0)
        worst = max(worst, np.max(abs(shares - exact) / np.sqrt(exact * (1 - exact) / WALKERS)))
        print(f"{name:11}", *(f"{p:8.4f}" for p in shares), end="  ")
        print(f"median time {np.median(times):.2f}, in {seconds:.3f} s")
    return worst


if __name__ == "__main__":
    main()
