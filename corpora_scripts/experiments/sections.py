"""An experiment for each section of the paper. Each gives tables, for one data set at a time."""

import math
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

import textdbscan as td
from experiments import rivals
from experiments.datasets import Dataset, Labels
from experiments.rivals import MIN_SAMPLES, RIVALS

RHO, RHOS = 0.5, (0.1, 0.5, 1.0, 2.0)
SCORES = {"ARI": adjusted_rand_score, "AMI": adjusted_mutual_info_score}

Table = dict[str, dict[float | str, float]]  # a column for each name: from eps or rho to a figure
Findings = Iterator[tuple[str, Table]]  # a table for each thing measured


class Run(NamedTuple):
    labels: Labels
    seconds: float
    calls: float = math.nan
    held: float = math.nan


@dataclass(frozen=True)
class Lab:
    """Runs the algorithms, and remembers their runs, since the experiments share many."""

    pythons: tuple[str, ...]  # others, in which rivals are installed
    timeout: float  # for a rival on one data set

    def run(self, data: Dataset, name: str, eps: float, rho: float = RHO) -> Run | None:
        """For a rival, its setting that agrees best with the classes. None if it gave nothing."""
        return _rival(self, data, name, eps) if name in RIVALS else _run(data, name, eps, rho)

    def best(self, data: Dataset, name: str) -> Run | None:
        """The paper tunes every algorithm. A rival has its own settings, and ours have eps."""
        tried = data.eps[1:2] if name in RIVALS else data.eps
        return _best(data, [run for eps in tried if (run := self.run(data, name, eps))])


def _best(data: Dataset, runs: list[Run]) -> Run | None:
    return max(runs, key=lambda run: adjusted_rand_score(data.classes, run.labels), default=None)


@cache
def _rival(lab: Lab, data: Dataset, name: str, eps: float) -> Run | None:
    classes = len(np.unique(data.classes[data.classes >= 0]))
    results = rivals.run(name, data.rows, eps, classes, lab.pythons, lab.timeout)
    return _best(data, [Run(*result) for result in results])


@cache
def _run(data: Dataset, algorithm: str, eps: float, rho: float) -> Run:
    started = time.process_time()
    if algorithm == "scikit-learn":
        return Run(_scikit_learn(data, eps), time.process_time() - started)
    options = {"eps": eps, "min_samples": MIN_SAMPLES, **data.options}
    if algorithm == "stream":
        with warnings.catch_warnings(action="ignore"):  # it warns of what we are here to measure
            model = td.cluster_stream(data.rows, rho=rho, **options)
        labels = np.fromiter(model.labels(), np.int64)
        seconds = time.process_time() - started
        return Run(labels, seconds, model.stats.distance_calls, model.stats.held or 0)
    result = td.cluster(data.rows, algorithm=algorithm, rho=rho, **options)
    return Run(result.labels, time.process_time() - started, result.stats.distance_calls)


def _scikit_learn(data: Dataset, eps: float) -> Labels:
    """It has no edit distance, so rapidfuzz gives it the matrix."""
    rows, metric = data.rows, data.metric
    if metric == "levenshtein":
        rows = cdist(rows, rows, scorer=Levenshtein.distance, score_cutoff=int(eps))
        metric = "precomputed"
    return np.asarray(DBSCAN(eps, min_samples=MIN_SAMPLES, metric=metric).fit_predict(rows))


def _figures(runs: dict[str, dict], measure: Callable[[Run], float]) -> Table:
    table = {
        name: {x: measure(run) for x, run in column.items() if run} for name, column in runs.items()
    }
    return {name: own for name, own in table.items() if own and not np.isnan([*own.values()]).any()}


def speed(lab: Lab, data: Dataset) -> Findings:
    """Section 5.2: the cost of each algorithm against eps."""
    names = ["gonzalez", "cover_tree", "approx", "stream", "scikit-learn"]
    names += ["filter"] if data.metric == "levenshtein" else ["products", "grid"]
    runs = {name: {eps: lab.run(data, name, eps) for eps in data.eps} for name in names}
    pairs = math.comb(len(data.rows), 2)
    yield "CPU seconds", _figures(runs, lambda run: run.seconds)
    yield "distance calls, % of pairs", _figures(runs, lambda run: 100 * run.calls / pairs)


def quality(lab: Lab, data: Dataset) -> Findings:
    """Section 5.3: agreement against rho, with the classes or else with the exact labels."""
    eps = data.eps[1]
    exact = _run(data, "gonzalez", eps, RHO)
    runs = {"exact": dict.fromkeys(RHOS, exact)}
    runs["approx"] = {rho: lab.run(data, "approx", eps, rho) for rho in RHOS}
    truth = exact.labels if data.classes is None else data.classes
    for name, score in SCORES.items():
        yield name, _figures(runs, lambda run, score=score: score(truth, run.labels))


def _compared(lab: Lab, data: Dataset, names: list[str]) -> Findings:
    runs = {name: run for name in names if (run := lab.best(data, name))}
    table: Table = {
        name: {what: score(data.classes, run.labels) for what, score in SCORES.items()}
        | {"seconds": run.seconds}
        for name, run in runs.items()
    }
    yield "at the best setting", table


def others(lab: Lab, data: Dataset) -> Findings:
    """Section 5.4: beside algorithms that aren't DBSCAN. Every exact one gives the same labels."""
    return _compared(lab, data, ["auto", "approx", "DP-means", "BICO", "Density-peak", "Meanshift"])


def reuse(lab: Lab, data: Dataset) -> Findings:
    """Section 5.5: the share of Algorithm 1 in exact DBSCAN, and what one net for all eps saves."""
    shares, fresh, reused = {}, {}, {}
    for eps in data.eps:
        started = time.process_time()
        index = td.MetricIndex(data.rows, radius=eps / 2, **data.options)
        building = time.process_time() - started
        index.cluster(eps=eps, min_samples=MIN_SAMPLES)
        whole = time.process_time() - started
        shares[eps], fresh[eps] = 100 * building / whole, whole + max(fresh.values(), default=0)
        if not reused:
            finest, reused[eps] = index, whole
            continue
        started = time.process_time()
        finest.cluster(eps=eps, min_samples=MIN_SAMPLES)
        reused[eps] = max(reused.values()) + time.process_time() - started
    yield "Algorithm 1, % of the time", {"a net each": shares}
    yield "CPU seconds so far", {"a net each": fresh, "one net": reused}


def streams(lab: Lab, data: Dataset) -> Findings:
    """Section 5.6: beside other streaming algorithms."""
    return _compared(lab, data, ["stream", "DBSTREAM", "BICO"])


def memory(lab: Lab, data: Dataset) -> Findings:
    """Section 5.6: the rows that the stream holds, against rho."""
    runs = {"stream": {rho: lab.run(data, "stream", data.eps[1], rho) for rho in RHOS[1:]}}
    yield "rows held, %", _figures(runs, lambda run: 100 * run.held / len(data.rows))


class Experiment(NamedTuple):
    findings: Callable[[Lab, Dataset], Findings]
    varies: str | None  # what its plot has on the axis, if it has a plot
    takes: Callable[[Dataset], bool] = lambda data: data.name != "mnist_noisy"
    scale: str = "linear"


EXPERIMENTS = {
    "speed": Experiment(speed, "eps", scale="log"),
    "quality": Experiment(quality, "rho"),
    "others": Experiment(others, None, lambda data: data.classes is not None),
    "reuse": Experiment(reuse, "eps"),
    "streams": Experiment(
        streams, None, lambda data: data.classes is not None and data.name != "mnist_noisy"
    ),
    "memory": Experiment(memory, "rho"),
}
