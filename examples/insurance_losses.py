"""From recorded losses to a law, its risk measures, and values for the losses that were capped.

Losses below a deductible were never reported (truncation), and those above the policy's limit are
known only to exceed it (censoring).
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import tailtiles as tt
from tailtiles import plot

TRUTH = tt.Stable(1.5, 1, loc=6, scale=2)
DEDUCTIBLE, LIMIT, CLAIMS, LEVEL = 2.0, 40.0, 5000, 0.99


def risk(law: tt.Stable) -> tuple[float, float]:
    """The value at risk, and the expected shortfall: the mean loss beyond it."""
    value_at_risk = law.ppf(LEVEL)
    return value_at_risk, law.truncate(low=value_at_risk).mean()


def main(picture: str) -> tuple[tt.Fit[tt.Stable], np.ndarray]:
    """Returns the fit, and the losses with the capped ones imputed."""
    rng, reported = np.random.default_rng(1), TRUTH.truncate(low=DEDUCTIBLE)
    paid = np.minimum(reported.sample(CLAIMS, rng=rng), LIMIT)
    capped = paid == LIMIT

    fit = tt.Stable.fit(paid[~capped], low=DEDUCTIBLE, censored=[(LIMIT, np.inf)] * capped.sum())
    print(fit)
    print("alpha is between {:.2f} and {:.2f}".format(*fit.interval("alpha")))
    for name, law in ("fitted", fit.truncated), ("true", reported):
        print("{:7}value at risk {:.1f}, expected shortfall {:.1f}".format(name, *risk(law)))

    losses = paid.copy()
    losses[capped] = fit.law.truncate(low=LIMIT).sample(capped.sum(), rng=rng)

    figure, axes = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
    plot.tails(fit.truncated, paid, axes[0]).set(title="As recorded", xlabel="loss")
    plot.tails(fit.truncated, losses, axes[1]).set(
        title="With capped losses imputed", xlabel="loss"
    )
    figure.savefig(picture, dpi=90)
    return fit, losses


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "insurance_losses.png")
