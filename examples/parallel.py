"""A run over spawned seeds gives the same bits on any engine, with any number of workers.

Each task owns a seed, and the results are gathered in the order of the seeds. The last engine needs
the [dask] extra.
"""

from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from numpy.typing import NDArray

import tailtiles as tt

Array = NDArray[np.float64]
LAW = tt.Stable(1.5, 0.5).truncate(low=100)
TASKS, DRAWS = 8, 100_000


def task(law: tt.Stable, seed: np.random.SeedSequence) -> Array:
    """One share of the draws. A law travels to a worker as its parameters."""
    return law.sample(DRAWS, rng=seed)


def run(executor: Executor | None = None) -> Array:
    """All the draws, on the executor or else serially."""
    seeds = np.random.SeedSequence(1).spawn(TASKS)
    return np.concatenate(list((executor.map if executor else map)(partial(task, LAW), seeds)))


def on_threads(workers: int) -> Array:
    """Draws release the GIL, so threads run at once."""
    with ThreadPoolExecutor(workers) as executor:
        return run(executor)


def on_processes(workers: int) -> Array:
    """Fresh interpreters, as every platform can start."""
    with ProcessPoolExecutor(workers, get_context("spawn")) as executor:
        return run(executor)


def on_dask(workers: int) -> Array:
    """A local cluster, on the loopback interface."""
    from distributed import Client, LocalCluster

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        return run(client.get_executor())


if __name__ == "__main__":
    serial = run()
    for engine in on_threads, on_processes, on_dask:
        for count in 1, 3:
            same = np.array_equal(engine(count), serial)
            print(f"{engine.__name__}({count}) equals the serial run: {same}")
