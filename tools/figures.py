"""Redraw the manual's figures: ``python tools/figures.py [folder]``."""

import runpy
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import tailtiles as tt
from tailtiles import plot

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "figures"
HALVES = np.arange(-4, 4.5, 0.5)


def panels(rows: int, columns: int, width: float = 3.7, height: float = 3.0) -> tuple[Figure, Any]:
    """A figure, and its axes in reading order."""
    figure, axes = plt.subplots(
        rows, columns, figsize=(width * columns, height * rows), layout="constrained"
    )
    return figure, axes.ravel()


def papers_map(u: Any, v: Any, alpha: float = 1.8) -> Any:
    """The symmetric map of Chambers, Mallows and Stuck, as the paper prints it."""
    phi = np.pi * (v - 0.5)
    inner = -np.log(u) * np.cos(phi) / np.cos((1 - alpha) * phi)
    return np.sin(alpha * phi) / np.cos(phi) * inner ** (1 - 1 / alpha)


def stable_maps() -> Figure:
    """The maps for several alpha and beta."""
    laws = (
        (2, 0),
        (1.95, 0),
        (1.5, 0),
        (1.2, 0),
        (1, 0),
        (0.5, 0),
        (1.3, -0.6),
        (1.3, 1),
        (0.7, 0.6),
    )
    figure, axes = panels(3, 3)
    for (alpha, beta), ax in zip(laws, axes, strict=True):
        plot.transform_map(tt.Stable(alpha, beta), ax, levels=HALVES)
        ax.set_title(rf"$\alpha = {alpha}$, $\beta = {beta}$")
    return figure


def tilings() -> Figure:
    """X < -1 and X < -12, by the paper's equal squares and by columns."""
    figure, axes = panels(2, 2, 5, 3.8)
    laws = ("equal squares", tt.Transform(papers_map)), ("columns", tt.Stable(1.8))
    cases = [(name, law, high) for name, law in laws for high in (-1, -12)]
    for (name, law, high), ax in zip(cases, axes, strict=True):
        tiles = law.truncate(high=high).tiling(0.3)
        plot.tiling(tiles, ax).set_title(f"X < {high}: {len(tiles):,} {name}")
    return figure


def mittag_leffler() -> Figure:
    """The Mittag-Leffler function between its two limits, and the maps."""
    figure, axes = panels(2, 3)
    t = np.geomspace(1e-2, 1e3, 300)
    for alpha in 0.5, 0.9, 0.99, 1:
        axes[0].loglog(t, tt.MittagLeffler(alpha).sf(t), label=rf"$\alpha = {alpha}$")
    axes[0].set(xlabel="t", ylabel=r"$E_\alpha(-t^\alpha)$", ylim=(1e-5, 1.5))
    axes[0].legend(fontsize="small")
    for alpha, ax in zip((1, 0.99, 0.9, 0.7, 0.5), axes[1:], strict=True):
        plot.transform_map(tt.MittagLeffler(alpha), ax, levels=np.arange(0.5, 6.5, 0.5))
        ax.set_title(rf"$\alpha = {alpha}$")
    return figure


def overview() -> Figure:
    """From the map, through the tiles, to draws of probability 1e-55."""
    figure, axes = panels(1, 3, 4.2, 3.4)
    tail = tt.Stable(1.8).truncate(low=1e30)
    plot.transform_map(tt.Stable(1.8), axes[0], levels=HALVES).set_title(
        r"The map at $\alpha = 1.8$"
    )
    plot.tiling(tail.tiling(0.25), axes[1]).set_title("Coarse tiles over X > 1e30")
    plot.histogram(tail, tail.sample(10**6, rng=1), axes[2])
    axes[2].set_title(f"Draws from it: probability {tail.mass:.0e}")
    return figure


def flights() -> Figure:
    """Walks in a plane: isotropic, with independent coordinates, and isotropic with a cap."""
    figure, axes = panels(1, 3, 4.0, 4.0)
    jumps, count = tt.IsotropicStable(1.3, 2), 3000
    walks = {
        "Isotropic": jumps.sample(count, rng=1),
        "Independent coordinates": tt.Stable(1.3).sample((count, 2), rng=1),
        "Isotropic, with no jump over 20": jumps.truncate(high=20).sample(count, rng=1),
    }
    for (title, steps), ax in zip(walks.items(), axes, strict=True):
        ax.plot(*steps.cumsum(axis=0).T, linewidth=0.6)
        ax.set_title(title)
        ax.set_aspect("equal", adjustable="datalim")
    return figure


def main(folder: Path) -> None:
    """Write the paper's figures, and the walks."""
    for draw in overview, stable_maps, tilings, mittag_leffler, flights:
        figure = draw()
        figure.savefig(folder / f"{draw.__name__}.png", dpi=90)
        plt.close(figure)


def examples(folder: Path) -> None:
    """Write the pictures that the examples make."""
    for name in "fractional_diffusion", "insurance_losses", "rolling_fit":
        example = runpy.run_path(str(FOLDER.parents[1] / "examples" / f"{name}.py"))
        example["main"](str(folder / f"{name}.png"))


if __name__ == "__main__":
    for write in main, examples:
        write(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
