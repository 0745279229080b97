"""Other people's samplers beside ours. Each returns None if it is not installed."""

import ctypes
import importlib
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

import tailtiles as tt
from timing import OUT, RNG, UNIFORM, Job, N, drawing, race, table

Sampler = Callable[[float, float], Any]


def optional(name: str) -> Any:
    """A module, or None."""
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


stats, levy = optional("scipy.stats"), optional("levy")


@cache
def gsl() -> Sampler | None:
    """gsl_ran_levy_skew, from Debian's libgsl-dev."""
    with tempfile.TemporaryDirectory() as folder:
        library, source = Path(folder) / "peer.so", Path(__file__).with_name("gsl_peer.c")
        command = ["cc", "-O2", "-shared", "-fPIC", source, "-o", library, "-lgsl", "-lgslcblas"]
        if subprocess.run(command, capture_output=True).returncode:
            return None
        fill = ctypes.CDLL(str(library)).fill
    fill.argtypes = np.ctypeslib.ndpointer(float), ctypes.c_size_t, ctypes.c_double, ctypes.c_double

    def sample(alpha: float, beta: float) -> Any:
        fill(OUT, N, alpha, beta)
        return OUT

    return sample


def stable_map(phi: Any, w: Any, alpha: float, beta: float) -> Any:
    """The map of Chambers, Mallows and Stuck, as a NumPy user would write it."""
    tau = beta * np.tan(np.pi * alpha / 2)
    angle, cosine = alpha * phi + np.arctan(tau), np.cos(phi)
    power = (w * cosine / np.cos(phi - angle)) ** (1 - 1 / alpha)
    return (1 + tau**2) ** (0.5 / alpha) * np.sin(angle) / cosine * power


def numpy_stable(alpha: float, beta: float) -> Any:
    """That map at random points."""
    return stable_map(
        RNG.uniform(-np.pi / 2, np.pi / 2, N), RNG.standard_exponential(N), alpha, beta
    )


def numpy_mittag_leffler(alpha: float) -> Any:
    """The map of Kozubowski and Rachev."""
    angle = alpha * np.pi
    return RNG.standard_exponential(N) * (
        np.sin(angle) / np.tan(angle * RNG.random(N)) - np.cos(angle)
    ) ** (1 / alpha)


def stable_peers() -> dict[str, Sampler | None]:
    """Each draws a million from a whole law."""
    return {
        "SciPy `levy_stable.rvs`": stats
        and (lambda a, b: stats.levy_stable.rvs(a, b, size=N, random_state=RNG)),
        "`levy-stable`": levy and (lambda a, b: levy.rvs(alpha=a, beta=b, par="1", size=N)),
        "GSL `gsl_ran_levy_skew`": gsl(),
        "NumPy one-liner": numpy_stable,
    }


def whole_laws() -> None:
    """Whole laws, and the floor that the words set."""
    laws = {"Stable(1.5, 0.5)": (1.5, 0.5), "Stable(1.8)": (1.8, 0.0)}
    jobs: dict[str, Job | None] = {
        "`Generator.standard_normal`": Job(lambda: RNG.standard_normal(out=OUT))
    }
    for label, (a, b) in laws.items():
        jobs |= {f"{label}: {m}": drawing(tt.Stable(a, b), m) for m in ("ziggurat", "tiles")}
        jobs |= {
            f"{label}: {k}": f and Job(lambda f=f, a=a, b=b: f(a, b))
            for k, f in stable_peers().items()
        }
    jobs |= {
        f"MittagLeffler(0.9): {m}": drawing(tt.MittagLeffler(0.9), m) for m in ("ziggurat", "tiles")
    }
    jobs["MittagLeffler(0.9): NumPy one-liner"] = Job(lambda: numpy_mittag_leffler(0.9))
    ns = race(jobs, 7)

    def over(name: str, method: str) -> object:
        ours = f"{name.partition(':')[0]}: {method}"
        return ns[name] / ns[ours] if ours in ns else ""

    rows = [(k, t, t / ns[UNIFORM], over(k, "tiles"), over(k, "ziggurat")) for k, t in ns.items()]
    table(
        "Whole laws beside the peers",
        ("sampler", "ns a draw", "over `random`", "over tiles", "over Ziggurat"),
        rows,
    )


def seconds(build: Callable[[], Any]) -> tuple[Any, float]:
    """What a call gives, and how long it takes."""
    start = time.perf_counter()
    return build(), time.perf_counter() - start


def inversion(pdf: Callable[[float], Any], low: float, high: float) -> Any:
    """SciPy's polynomial inverse of a density."""
    from scipy.stats.sampling import NumericalInversePolynomial

    density = SimpleNamespace(pdf=lambda x: float(pdf(x)))
    with warnings.catch_warnings(action="ignore"):
        return NumericalInversePolynomial(density, domain=(low, high), center=low, random_state=RNG)


def regions() -> None:
    """Two regions of Stable(1.8), with the set-up apart."""
    peers = {name: f for name, f in stable_peers().items() if f}
    whole = race({name: Job(lambda f=f: f(1.8, 0.0)) for name, f in peers.items()}, 3)
    fastest = min(peers, key=whole.__getitem__)
    paper = tt.Transform(lambda u, v: stable_map(np.pi * (v - 0.5), -np.log(u), 1.8, 0))
    rows = []
    for low, high in (1, 5), (12, np.inf):
        law, squares = tt.Stable(1.8).truncate(low, high), paper.truncate(low, high)

        def discard(low: float = low, high: float = high) -> Any:
            x = peers[fastest](1.8, 0.0)
            return x[(x >= low) & (x <= high)]

        jobs: dict[str, Job | None] = {
            method: drawing(law, method) for method in ("ziggurat", "tiles")
        }
        set_up = {m: seconds(lambda law=law, m=m: law.sample(rng=RNG, method=m))[1] for m in jobs}
        name = "the paper's equal squares (`Transform`)"
        jobs[name], set_up[name] = drawing(squares), seconds(squares.tiling)[1]
        name = "SciPy `NumericalInversePolynomial`"
        inverse, set_up[name] = (
            seconds(lambda low=low, high=high: inversion(stats.levy_stable(1.8, 0).pdf, low, high))
            if stats
            else (None, np.nan)
        )
        jobs[name] = inverse and Job(lambda inverse=inverse: inverse.rvs(N))
        jobs[f"draw and discard, on {fastest}"] = Job(discard, N * law.mass)
        ns = race(jobs, 5)
        rows += [
            (
                f"[{low}, {high}]",
                k,
                1e3 * set_up[k] if k in set_up else "none",
                ns[k],
                ns[k] / ns[UNIFORM],
            )
            for k in jobs
        ]
    table(
        "Regions of Stable(1.8) beside the peers",
        ("region", "sampler", "set-up, ms", "ns a draw", "over `random`"),
        rows,
    )
