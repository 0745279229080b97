"""The chance that ten heavy-tailed losses add up to more than a reserve: about 1e-9.

The sum is that large only if some loss is above a tenth of the reserve. So draw one loss from that
tail, weight by its `mass`, and divide by the number that are in it, since each might have been the
one. A sum of stable losses is stable, which gives the exact answer to compare with.
"""

import time

import numpy as np

import tailtiles as tt

ALPHA, LOSSES, TRIALS = 1.5, 10, 10**6
LOSS, TOTAL = tt.Stable(ALPHA, 1), tt.Stable(ALPHA, 1, scale=LOSSES ** (1 / ALPHA))
RESERVE = TOTAL.isf(1e-9)


def from_the_tail(rng: np.random.Generator) -> tuple[float, float]:
    """The estimate and its standard error."""
    tail = LOSS.truncate(low=RESERVE / LOSSES)
    others = LOSS.sample((TRIALS, LOSSES - 1), rng=rng)
    ruined = tail.sample(TRIALS, rng=rng) + others.sum(axis=1) > RESERVE
    weights = ruined * LOSSES * tail.mass / (1 + (others >= RESERVE / LOSSES).sum(axis=1))
    return weights.mean(), weights.std() / np.sqrt(TRIALS)


def plain_monte_carlo(seconds: float, rng: np.random.Generator) -> tuple[int, int]:
    """The hits and trials that fit in the time."""
    hits, trials, end = 0, 0, time.perf_counter() + seconds
    while time.perf_counter() < end:
        hits += int((LOSS.sample((10_000, LOSSES), rng=rng).sum(axis=1) > RESERVE).sum())
        trials += 10_000
    return hits, trials


def main() -> tuple[float, float, int]:
    """Returns the estimate, its standard error, and plain Monte Carlo's hits."""
    rng, start = np.random.default_rng(1), time.perf_counter()
    estimate, error = from_the_tail(rng)
    seconds = time.perf_counter() - start
    hits, trials = plain_monte_carlo(seconds, rng)
    print(f"exact              {TOTAL.sf(RESERVE):.3e}")
    print(f"from the tail      {estimate:.3e} +- {error:.0e}, in {seconds:.2f} s")
    print(f"plain Monte Carlo  {hits} hits in {trials:,} trials, in the same time")
    return estimate, error, hits


if __name__ == "__main__":
    main()
