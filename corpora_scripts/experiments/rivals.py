"""The paper's rivals that a package offers. Each runs this file, in a process of its own.

That lets a run be stopped, and lets it have another Python: two of the packages need NumPy 1. So
this file doesn't import textdbscan. A rival gives labels for each setting that is worth trying.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

MIN_SAMPLES = 10
MOST_SEEDS = 200  # of Meanshift, which would take hours with every image as a seed
LARGEST_MATRIX = 20_000  # rows for Density-peak, which holds all distances


def grid(rows: Any, eps: float, classes: int) -> Iterator[Any]:
    from dbscan import DBSCAN

    yield DBSCAN(rows, eps=eps, min_samples=MIN_SAMPLES)[0]


def dp_means(rows: Any, eps: float, classes: int) -> Iterator[Any]:
    """Its penalty is the last distance of a farthest-first choice of centres, as in the paper."""
    from pdc_dp_means import DPMeans

    squares = ((rows - rows.mean(0)) ** 2).sum(1)
    for _ in range(classes - 1):
        squares = np.minimum(squares, ((rows - rows[squares.argmax()]) ** 2).sum(1))
    yield DPMeans(n_clusters=1, n_init=1, delta=squares.max(), random_state=0).fit_predict(rows)


def bico(rows: Any, eps: float, classes: int) -> Iterator[Any]:
    from bico import BICO
    from sklearn.metrics import pairwise_distances_argmin

    model = BICO(n_clusters=classes, random_state=0, fit_coreset=True).fit(rows)
    yield pairwise_distances_argmin(rows, model.cluster_centers_)


def density_peak(rows: Any, eps: float, classes: int) -> Iterator[Any]:
    """Its centres are the dense rows that lie farthest from denser ones."""
    from pydpc import Cluster

    model = Cluster(rows, autoplot=False)
    for least in np.quantile(model.density, [0.05, 0.25, 0.5]):
        model.assign(least, np.sort(model.delta[model.density > least])[-classes - 1])
        yield model.membership.copy()


def meanshift(rows: Any, eps: float, classes: int) -> Iterator[Any]:
    from sklearn.cluster import MeanShift, estimate_bandwidth

    seeds = np.random.default_rng(0).permutation(len(rows))[:MOST_SEEDS]
    for quantile in (0.2, 0.05, 0.01):
        bandwidth = estimate_bandwidth(rows, quantile=quantile, n_samples=1000)
        yield MeanShift(bandwidth=bandwidth, seeds=rows[seeds], max_iter=30).fit_predict(rows)


def dbstream(rows: Any, eps: float, classes: int) -> Iterator[Any]:
    from river.cluster import DBSTREAM

    for share in (4, 2, 1.5, 1):
        model = DBSTREAM(share * eps, fading_factor=1e-4, intersection_factor=0.1)
        for row in rows:
            model.learn_one(dict(enumerate(row.tolist())))
        yield np.array([model.predict_one(dict(enumerate(row.tolist()))) for row in rows])


class Rival(NamedTuple):
    module: str
    labels: Callable[[Any, float, int], Iterator[Any]]
    fits: Callable[[Any], bool] = lambda rows: True
    shares_work: bool = False  # with its earlier settings, whose time then counts too


RIVALS = {
    "grid": Rival("dbscan", grid, lambda rows: rows.shape[1] <= 20),
    "DP-means": Rival("pdc_dp_means", dp_means),
    "BICO": Rival("bico", bico),
    "Density-peak": Rival("pydpc", density_peak, lambda rows: len(rows) <= LARGEST_MATRIX, True),
    "Meanshift": Rival("sklearn", meanshift),
    "DBSTREAM": Rival("river", dbstream),
}


@cache
def python_for(name: str, others: Sequence[str]) -> str | None:
    """The first Python, of this one and the others, that can import the rival."""
    for python in (sys.executable, *others):
        check = [python, "-c", f"import {RIVALS[name].module}"]
        if not subprocess.run(check, capture_output=True, check=False).returncode:
            return python
    return None


def run(
    name: str, rows: Any, eps: float, classes: int, pythons: Sequence[str], timeout: float
) -> list[tuple[Any, float]]:
    """The labels and CPU seconds of each setting that ended in time. Says why, if none did."""
    if not RIVALS[name].fits(rows):
        return []
    if (python := python_for(name, pythons)) is None:
        print(f"{name} is left out: {RIVALS[name].module} can't be imported", file=sys.stderr)
        return []
    alone = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PARLAY_NUM_THREADS"], "1")
    with TemporaryDirectory() as folder:
        np.save(Path(folder, "rows.npy"), rows)
        words = [python, "-P", __file__, name, folder, str(eps), str(classes)]
        try:
            subprocess.run(words, env=os.environ | alone, timeout=timeout, check=True)
        except subprocess.SubprocessError as error:
            ending = "ran out of time" if hasattr(error, "timeout") else "failed"
            print(f"{name} {ending} on {len(rows):,} rows of {rows.shape[1]}", file=sys.stderr)
        results = map(np.load, sorted(Path(folder).glob("*.npz")))
        return [(result["labels"], float(result["seconds"])) for result in results]


def main(name: str, folder: str, eps: str, classes: str) -> None:
    rows = np.load(Path(folder, "rows.npy"))
    __import__(RIVALS[name].module)
    started = time.process_time()
    for number, labels in enumerate(RIVALS[name].labels(rows, float(eps), int(classes))):
        with Path(folder, "draft").open("wb") as file:
            np.savez(file, labels=labels, seconds=time.process_time() - started)
        Path(folder, "draft").rename(Path(folder, f"{number}.npz"))
        started = started if RIVALS[name].shares_work else time.process_time()


if __name__ == "__main__":
    main(*sys.argv[1:])
