"""A truncated Lévy flight looks stable over a few steps, and Gaussian over many."""

import numpy as np

import tailtiles as tt

ALPHA, CUT_OFF, WALKERS = 1.2, 100, 20_000


def main() -> dict[int, tuple[float, float]]:
    """For each number of steps, the quartile of the flight over each limit's."""
    rng, position, ratios = np.random.default_rng(1), np.zeros(WALKERS), {}
    steps = tt.Stable(ALPHA).truncate(-CUT_OFF, CUT_OFF)
    deviation = steps.sample(10**7, rng=rng, method="ziggurat").std()
    print("steps   quartile over that of: the stable law   the Gaussian")
    for n in range(1, 10_001):
        position += steps.sample(WALKERS, rng=rng, method="ziggurat")
        if n in (1, 10, 100, 1000, 10_000):
            quartile = np.median(abs(position))
            stable = tt.Stable(ALPHA, scale=n ** (1 / ALPHA)).ppf(0.75)
            gaussian = tt.Stable(2, scale=deviation * np.sqrt(n / 2)).ppf(0.75)
            ratios[n] = quartile / stable, quartile / gaussian
            print(f"{n:5} {ratios[n][0]:39.2f} {ratios[n][1]:14.2f}")
    return ratios


if __name__ == "__main__":
    main()
