"""One pipeline under four bit generators: a result should not depend on which."""

import numpy as np

import tailtiles as tt

LOSS = tt.Stable(1.7, 0.5).truncate(10, 1000)
WAIT = tt.MittagLeffler(0.8)
DRAWS = 10**6


def pipeline(rng: np.random.Generator) -> float:
    """The chance that a loss exceeds 30 and comes within one unit of time."""
    return float(np.mean((LOSS.sample(DRAWS, rng=rng) > 30) & (WAIT.sample(DRAWS, rng=rng) < 1)))


def main() -> dict[str, float]:
    """Each generator's error, in standard errors."""
    exact = LOSS.sf(30) * WAIT.cdf(1)
    errors = {}
    for kind in tt.SHR3, np.random.PCG64, np.random.Philox, np.random.MT19937:
        estimate = pipeline(np.random.Generator(kind(1)))
        error = errors[kind.__name__] = (estimate - exact) / np.sqrt(exact * (1 - exact) / DRAWS)
        print(f"{kind.__name__:8} {estimate:.5f}  exact {exact:.5f}  {error:+.1f} sigma")
    return errors


if __name__ == "__main__":
    main()
