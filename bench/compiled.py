"""Single draws inside Numba and Cython loops."""

import math
import sys
import tempfile
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np

import tailtiles as tt
from peers import optional
from timing import METHODS, RNG, Job, N, race, table

ROOT = Path(__file__).resolve().parents[1]
LAWS = {
    "Stable(1.7) on [-50, 50]": tt.Stable(1.7).truncate(-50, 50),
    "Stable(1.7)": tt.Stable(1.7),
    "Stable(1.8), X < -12": tt.Stable(1.8).truncate(high=-12),
    "MittagLeffler(0.9) on [1, 2], sheared": tt.MittagLeffler(0.9).truncate(1, 2),
}


def _sampled(sampler: tt.Sampler, rng: np.random.Generator, steps: int) -> float:
    x = 0.0
    for _ in range(steps):
        x += sampler.draw(rng)
    return x


def _normal(rng: np.random.Generator, steps: int) -> float:
    x = 0.0
    for _ in range(steps):
        x += rng.standard_normal()
    return x


def _uniform(rng: np.random.Generator, steps: int) -> float:
    x = 0.0
    for _ in range(steps):
        x += rng.random()
    return x


def _by_hand(alpha: float, rng: np.random.Generator, steps: int) -> float:
    x = 0.0
    for _ in range(steps):
        phi, w = math.pi * (rng.random() - 0.5), rng.standard_exponential()
        power = (math.cos((1 - alpha) * phi) / w) ** (1 / alpha - 1)
        x += math.sin(alpha * phi) / math.cos(phi) ** (1 / alpha) * power
    return x


def cython_walk() -> ModuleType:
    """The example, built."""
    sys.path.append(str(ROOT / "tools"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return optional("extension").build(ROOT / "examples" / "cython_walk.pyx", Path(folder))


def loops() -> None:
    """Each loop adds up a million draws."""
    if not ((numba := optional("numba")) and optional("Cython")):
        print("\nThe compiled loops are skipped: they need Numba and Cython.")
        return
    languages = {"Numba": numba.njit(_sampled), "Cython": cython_walk().position}
    jobs = {
        "ziggurat": Job(partial(numba.njit(_normal), RNG, N)),
        "uniform": Job(partial(numba.njit(_uniform), RNG, N)),
        "tiles": Job(partial(numba.njit(_by_hand), 1.7, RNG, N)),
    }
    columns = [(language, method) for method in METHODS[::-1] for language in languages]
    for label, law in LAWS.items():
        for language, m in columns:
            jobs[label + language + m] = Job(partial(languages[language], law.sampler(m), RNG, N))
    ns = race(jobs, 9)
    rows = [(k, *(ns[k + language + m] / ns[m] for language, m in columns)) for k in LAWS]
    rows.append(("`rng.random()`, for scale", ns["uniform"] / ns["ziggurat"], "", "", ""))
    table(
        f"The Ziggurat over Numba's `standard_normal` ({ns['ziggurat']:.1f} ns), and tiles over "
        f"the map by hand ({ns['tiles']:.0f} ns)",
        ("law", *(f"{language}, {method}" for language, method in columns)),
        rows,
    )
