"""A continuous-time random walk, which solves the space-time fractional diffusion equation.

Jumps are stable with index ALPHA, and waits are Mittag-Leffler with index BETA. With the jumps'
scale tied to the waits', the walk tends, as both shrink, to the solution of
d^BETA p / dt^BETA = d^ALPHA p / d|x|^ALPHA. The plot needs matplotlib.
"""

import numpy as np
from numpy.typing import NDArray

import tailtiles as tt

Array = NDArray[np.float64]
ALPHA, BETA, WAIT_SCALE = 1.7, 0.8, 0.01
JUMP_SCALE = WAIT_SCALE ** (BETA / ALPHA)


def walk(time: float, walkers: int, rng: np.random.Generator) -> Array:
    """Where the walkers are at the given time."""
    waits, jumps = tt.MittagLeffler(BETA, scale=WAIT_SCALE), tt.Stable(ALPHA, scale=JUMP_SCALE)
    position, clock, moving = np.zeros(walkers), np.zeros(walkers), np.arange(walkers)
    while len(moving):
        clock[moving] += waits.sample(len(moving), rng=rng, method="ziggurat")
        moving = moving[clock[moving] <= time]
        position[moving] += jumps.sample(len(moving), rng=rng, method="ziggurat")
    return position


def exact_characteristic(k: Array, time: float) -> Array:
    """E_BETA(-(time / WAIT_SCALE)**BETA (1 - phi(k))), where phi is that of a jump."""
    one_less_phi = -np.expm1(-(abs(JUMP_SCALE * k) ** ALPHA))
    return tt.MittagLeffler(BETA).sf(time / WAIT_SCALE * one_less_phi ** (1 / BETA))


def main(path: str = "fractional_diffusion.png") -> float:
    """Plot the walk at three times. Returns the largest error in its characteristic function."""
    import matplotlib.pyplot as plt

    rng, k, worst = np.random.default_rng(1), np.linspace(0, 5, 26), 0.0
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
    for time in 0.2, 1, 5:
        x = walk(time, 100_000, rng)
        measured, exact = np.cos(np.outer(k, x)).mean(axis=1), exact_characteristic(k, time)
        worst = max(worst, abs(measured - exact).max())
        counts, edges = np.histogram(x, 121, (-12, 12))
        left.stairs(counts / (len(x) * np.diff(edges)), edges, label=f"t = {time}")
        right.plot(k, exact, "k-", linewidth=0.7)
        right.plot(k, measured, ".")
    left.set(xlabel="x", ylabel="p(x, t)", yscale="log")
    left.legend()
    right.set(xlabel="k", ylabel="characteristic function", title="Walkers (dots) and exact")
    figure.savefig(path, dpi=90)
    plt.close(figure)
    print(f"Largest error in the characteristic function: {worst:.4f}. The plot is in {path}.")
    return worst


if __name__ == "__main__":
    main()
