"""Follow a changing law with a rolling window, and forecast each day's value at risk from it.

The returns are simulated: calm, then heavy-tailed and twice as wide, then calm again.
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

from tailtiles.stats import levy_stable

DAYS, WINDOW, RISK = np.arange(3000), 400, 0.01
IN_CRISIS = (DAYS >= 1200) & (DAYS < 2000)
ALPHA, SCALE = np.where(IN_CRISIS, 1.4, 1.85), np.where(IN_CRISIS, 1.0, 0.5)  # in per cent


def main(picture: str, step: int = 25) -> tuple[np.ndarray, np.ndarray, float]:
    """Returns the days on which it refits, their alphas, and the share of days beyond the VaR."""
    returns = levy_stable.rvs(ALPHA, 0, scale=SCALE, random_state=np.random.default_rng(1))

    ends = DAYS[WINDOW::step]
    fits = np.array([levy_stable.fit(returns[end - WINDOW : end], fbeta=0) for end in ends])

    # Each day takes the latest fit, which has not seen it. One call serves all their parameters.
    days = DAYS[WINDOW:]
    alpha, beta, loc, scale = fits[(days - WINDOW) // step].T
    value_at_risk = levy_stable.ppf(RISK, alpha, beta, loc, scale)
    beyond = returns[days] < value_at_risk
    print(f"{beyond.mean():.1%} of the days fell beyond the {RISK:.0%} value at risk")

    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(9, 5), layout="constrained")
    top.plot(DAYS, returns, color="0.6", linewidth=0.5)
    top.plot(days, value_at_risk, label=f"{RISK:.0%} value at risk")
    top.plot(days[beyond], returns[days][beyond], "C3.", label="beyond it")
    top.set_yscale("asinh", linear_width=3)  # or the largest returns would flatten the rest
    top.set(ylabel="return, per cent", yticks=[-20, -10, -5, -2, 0, 2, 5, 10, 20])
    top.yaxis.set_major_formatter("{x:g}")
    top.legend(loc="lower left")
    bottom.plot(DAYS, ALPHA, "k--", label="true")
    bottom.plot(days, alpha, label=f"fitted to the last {WINDOW} days")
    bottom.set(xlabel="day", ylabel=r"$\alpha$")
    bottom.legend(loc="lower left")
    figure.savefig(picture, dpi=90)
    return ends, fits[:, 0], beyond.mean()


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "rolling_fit.png")
