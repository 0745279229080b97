"""Our cost against the region's probability, the draws, the intervals and the SIMD path."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import own_maps
import tailtiles as tt
from peers import gsl, numpy_stable, optional
from timing import METHODS, RNG, UNIFORM, Job, drawing, race, repeated, table

TAIL = tt.Stable(1.8).truncate(high=-12)
OWN = {m: f"the same map as a Transform, {m}" for m in METHODS}


def probability(plot: Path | None = None) -> None:
    """Right tails of Stable(1.8)."""
    chances = [10.0**-k for k in (0, 1, 2, 3, 6, 10, 20, 30)]
    laws = {p: tt.Stable(1.8).truncate(low=tt.Stable(1.8).isf(p)) for p in chances}
    jobs = {f"{p}{m}": drawing(law, m) for p, law in laws.items() for m in METHODS}
    own = tt.Transform(own_maps.stable, tiles="rectangles")
    maps = {p: own.truncate(*law.support()) for p, law in laws.items()}
    jobs |= {f"{p}{OWN[m]}": drawing(law, m) for p, law in maps.items() for m in METHODS}
    peer = gsl() or numpy_stable
    ns = race(jobs | {"peer": Job(lambda: peer(1.8, 0.0))}, 9)
    costs = {m: [ns[f"{p}{m}"] / ns[UNIFORM] for p in chances] for m in (*METHODS, *OWN.values())}
    table(
        "Against the probability, over `random`",
        ("", *(f"{p:.0e}" for p in chances)),
        [(m, *row) for m, row in costs.items()],
    )
    if plot and (plt := optional("matplotlib.pyplot")):
        figure, ax = plt.subplots(figsize=(6, 3.4), layout="constrained")
        ax.loglog(
            chances,
            ns["peer"] / ns[UNIFORM] / np.array(chances),
            "k:",
            label="draw and discard (whole-law cost over probability)",
        )
        for method in costs:
            ax.loglog(chances, costs[method], "o-", label=method)
        ax.set(
            xlabel="probability of the tail",
            ylabel="cost of a draw over Generator.random",
            xlim=(2, 5e-31),
            ylim=(0.4, 1e5),
        )
        ax.legend(fontsize="small")
        figure.savefig(plot, dpi=90)


def sizes() -> None:
    """Set-up and allocation included, to show where the Ziggurat overtakes the tiles."""
    counts = [1, 10**2, 10**4, 10**5, 3 * 10**5, 10**6, 10**7, 10**8]
    jobs = {
        f"{n}{m}": repeated(
            lambda n=n, m=m: TAIL.truncate().sample(n, rng=RNG, method=m), 5 if n < 10**6 else 1, n
        )
        for n in counts
        for m in METHODS
    }
    ns = race(jobs, 3)
    rows = [(m, *(ns[f"{n}{m}"] / ns[UNIFORM] for n in counts)) for m in METHODS]
    table(
        "Against the number of draws from a new law, over `random`",
        ("", *(f"{n:.0e}" for n in counts)),
        rows,
    )


def intervals() -> None:
    """Unions of equal intervals that fill half of [-10, 10]."""
    rows = []
    for count in 1, 10, 100, 1000, 10_000:
        law = tt.Stable(1.8).truncate(
            intervals=np.linspace(-10, 10, 2 * count + 1)[:-1].reshape(-1, 2)
        )
        jobs = {m: drawing(law, m) for m in METHODS}
        jobs |= {
            f"new {m}": Job(lambda law=law, m=m: law.truncate().sample(rng=RNG, method=m), 1e6)
            for m in METHODS
        }
        ns = race(jobs, 3)
        rows.append(
            (
                f"{count:,}",
                f"{len(law.tiling()):,}",
                *(x for m in METHODS for x in (ns[f"new {m}"], ns[m] / ns[UNIFORM])),
            )
        )
    header = (
        "intervals",
        "tiles",
        "their set-up, ms",
        "a draw, over `random`",
        "Ziggurat's set-up, ms",
        "a draw, over `random`",
    )
    table("Against the number of intervals", header, rows)


def paths() -> None:
    """Each path runs in its own interpreter, beside its own uniforms."""
    source = (
        "from scaling import *; ns = race({m: drawing(TAIL, m) for m in METHODS});"
        "print(tt.simd_path(), *(ns[m] / ns[UNIFORM] for m in METHODS))"
    )
    rows = []
    for path in "", "avx2", "baseline":
        environment = os.environ | {"TAILTILES_SIMD": path}
        name, *ratios = subprocess.check_output(
            [sys.executable, "-c", source],
            cwd=Path(__file__).parent,
            env=environment,
            encoding="utf-8",
        ).split()
        runs = path in ("", name)
        rows.append((path or "unset", *(float(ratio) if runs else np.nan for ratio in ratios)))
    table("Against the SIMD path, over `random`", ("`TAILTILES_SIMD`", "tiles", "Ziggurat"), rows)
