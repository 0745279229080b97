"""Ten million draws from a tail of a stable law, and the probability of that tail."""

import time

import numpy as np

import tailtiles as tt


def main() -> None:
    """Draw the paper's example by both methods, and compare it with the law."""
    rng = np.random.default_rng(1)
    tail = tt.Stable(1.8).truncate(high=-12)
    print(f"P(X < -12) = {tail.mass:.6e} at alpha = 1.8; its median is {tail.ppf(0.5):.2f}")
    for method in "tiles", "ziggurat":
        start = time.perf_counter()
        x = tt.stable(1.8, high=-12, size=10**7, rng=rng, method=method)
        seconds = time.perf_counter() - start
        print(f"{method}: {len(x):,} draws in {seconds:.2f} s, median {np.median(x):.2f}")
    print("Mittag-Leffler waits in [1, 2]:", tt.mittag_leffler(0.9, low=1, high=2, size=3, rng=rng))
    print("SIMD path:", tt.simd_path())


if __name__ == "__main__":
    main()
