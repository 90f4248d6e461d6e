#!/usr/bin/env python3
"""Repeat the experiments of "Towards Metric DBSCAN": print tables and draw plots.

    python corpora_scripts/reproduce_paper.py --plots plots

The text sets come from the Hugging Face hub, or from a FOLDER that holds cola.txt, mrpc.txt,
ag_news.txt and mnli.txt, one text a line. The two moons and the digits come from scikit-learn.
Needs the `bench` extra. Every run has one thread and is timed in CPU seconds, which other work on
the machine hardly changes.
"""

import argparse
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist
from sklearn.cluster import DBSCAN
from sklearn.datasets import load_digits, make_moons
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score
from threadpoolctl import threadpool_limits

import textdbscan as td

MIN_SAMPLES = 10
RHOS = (0.1, 0.5, 1.0, 2.0)
# Experiments that hold eps fixed take the middle one.
EPS = {
    "moons": (0.05, 0.1, 0.15),
    "digits": (18, 21, 24),
    "cola": (13, 23, 49),
    "mrpc": (51, 79, 115),
    "ag_news": (119, 163, 207),
    "mnli": (19, 64, 143),
}
ON_THE_HUB = {
    "cola": "hf:cola:validation",
    "mrpc": "hf:mrpc:test",
    "ag_news": "hf:ag_news:test",
    "mnli": "hf:mnli:validation_matched",
}

Labels = NDArray[np.int64]
Table = dict[str, dict[float, float]]  # a curve for each name: from eps or rho to a figure
Findings = Iterator[tuple[str, Table]]  # a table for each thing measured


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    rows: Any
    metric: str
    classes: Labels | None = None  # a text set's own labels say nothing of edit distance

    @property
    def eps(self) -> Sequence[float]:
        return EPS[self.name]

    @property
    def options(self) -> dict[str, Any]:
        return {"metric": self.metric, "n_jobs": 1}


class Run(NamedTuple):
    labels: Labels
    seconds: float
    calls: float = math.nan
    held: float = math.nan


def load(name: str, folder: Path | None, points: int, texts: int) -> Dataset:
    if name == "moons":
        rows, classes = make_moons(points, noise=0.05, random_state=0)
        return Dataset(name, rows, "euclidean", classes)
    if name == "digits":
        rows, classes = load_digits(return_X_y=True)
        return Dataset(name, rows[:points], "euclidean", classes[:points])
    lines = td.load(str(folder / f"{name}.txt") if folder else ON_THE_HUB[name])
    sample = np.sort(np.random.default_rng(0).permutation(len(lines))[:texts])
    return Dataset(name, [lines[row] for row in sample], "levenshtein")


@cache  # the experiments share many runs
def run(data: Dataset, algorithm: str, eps: float, rho: float, /) -> Run:
    started = time.process_time()
    if algorithm == "scikit-learn":
        return Run(scikit_learn(data, eps), time.process_time() - started)
    options = {"eps": eps, "min_samples": MIN_SAMPLES, "rho": rho, **data.options}
    if algorithm == "stream":
        with warnings.catch_warnings(action="ignore"):  # it warns of what we are here to measure
            model = td.cluster_stream(data.rows, **options)
        labels = np.fromiter(model.labels(), np.int64)
        seconds = time.process_time() - started
        return Run(labels, seconds, model.stats.distance_calls, model.stats.held or 0)
    result = td.cluster(data.rows, algorithm=algorithm, **options)
    return Run(result.labels, time.process_time() - started, result.stats.distance_calls)


def scikit_learn(data: Dataset, eps: float) -> Labels:
    """It has no edit distance, so rapidfuzz gives it the matrix."""
    rows, metric = data.rows, data.metric
    if metric == "levenshtein":
        rows = cdist(rows, rows, scorer=Levenshtein.distance, score_cutoff=int(eps))
        metric = "precomputed"
    return np.asarray(DBSCAN(eps, min_samples=MIN_SAMPLES, metric=metric).fit_predict(rows))


def speed(data: Dataset) -> Findings:
    """Section 5.2: the cost of each algorithm against eps."""
    algorithms = ["gonzalez", "cover_tree", "approx", "stream", "brute", "scikit-learn"]
    if data.metric == "levenshtein":
        algorithms.append("filter")
    runs = {name: {eps: run(data, name, eps, 0.5) for eps in data.eps} for name in algorithms}
    pairs = math.comb(len(data.rows), 2)
    yield "CPU seconds", figures(runs, lambda run: run.seconds)
    del runs["scikit-learn"]  # it doesn't tell its calls
    yield "distance calls, % of pairs", figures(runs, lambda run: 100 * run.calls / pairs)


def quality(data: Dataset) -> Findings:
    """Section 5.3: agreement against rho, with the classes or else with the exact labels."""
    eps = data.eps[1]
    exact = run(data, "gonzalez", eps, 0.5)
    runs = {name: {rho: run(data, name, eps, rho) for rho in RHOS} for name in ("approx", "stream")}
    runs["exact"] = dict.fromkeys(RHOS, exact)
    truth = exact.labels if data.classes is None else data.classes
    yield "ARI", figures(runs, lambda run: adjusted_rand_score(truth, run.labels))
    yield "AMI", figures(runs, lambda run: adjusted_mutual_info_score(truth, run.labels))


def memory(data: Dataset) -> Findings:
    """Section 5.6: the rows that the stream holds, against rho."""
    runs = {"stream": {rho: run(data, "stream", data.eps[1], rho) for rho in RHOS}}
    yield "rows held, %", figures(runs, lambda run: 100 * run.held / len(data.rows))


def reuse(data: Dataset) -> Findings:
    """Section 5.5: the cost of trying each eps in turn, with a new net each time or with one."""
    started = time.process_time()
    index = td.MetricIndex(data.rows, radius=data.eps[0] / 2, **data.options)
    reused = {}
    for eps in data.eps:
        index.cluster(eps=eps, min_samples=MIN_SAMPLES)
        reused[eps] = time.process_time() - started
    fresh = np.cumsum([run(data, "gonzalez", eps, 0.5).seconds for eps in data.eps])
    table = {"a net each": dict(zip(data.eps, fresh, strict=True)), "one net": reused}
    yield "CPU seconds so far", table


def figures(runs: dict[str, dict[float, Run]], measure: Callable[[Run], float]) -> Table:
    return {name: {x: measure(run) for x, run in curve.items()} for name, curve in runs.items()}


class Experiment(NamedTuple):
    findings: Callable[[Dataset], Findings]
    varies: str
    scale: str = "linear"


EXPERIMENTS = {
    "speed": Experiment(speed, "eps", "log"),
    "quality": Experiment(quality, "rho"),
    "memory": Experiment(memory, "rho"),
    "reuse": Experiment(reuse, "eps"),
}


def print_table(title: str, varies: str, table: Table) -> None:
    print(f"\n{title}\n{varies:>8}" + "".join(f"{name:>14}" for name in table))
    for x in next(iter(table.values())):
        print(f"{x:8g}" + "".join(f"{curve[x]:14.3f}" for curve in table.values()), flush=True)


def plot(experiment: Experiment, results: dict[str, dict[str, Table]], path: Path) -> None:
    """A column of panels for each data set, and a row for each thing measured."""
    measures = list(next(iter(results.values())))
    figure = Figure((2.2 * len(results) + 1.5, 2.2 * len(measures) + 0.3), layout="constrained")
    panels = figure.subplots(len(measures), len(results), squeeze=False)
    legend: dict[str, Line2D] = {}
    for column, (name, tables) in zip(panels.T, results.items(), strict=True):
        column[0].set_title(name)
        column[-1].set_xlabel(experiment.varies)
        for panel, table in zip(column, tables.values(), strict=True):
            panel.set_yscale(experiment.scale)
            for label, curve in table.items():
                color = f"C{list(dict.fromkeys([*legend, label])).index(label)}"
                (legend[label],) = panel.plot(list(curve), list(curve.values()), ".-", color=color)
    for panel, measure in zip(panels[:, 0], measures, strict=True):
        panel.set_ylabel(measure)
    figure.legend(legend.values(), legend.keys(), loc="outside right center", frameon=False)
    figure.savefig(path, dpi=80)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, metavar="FOLDER", help="of text sets; default: the hub")
    add("--experiments", nargs="+", choices=EXPERIMENTS, default=list(EXPERIMENTS))
    add("--datasets", nargs="+", choices=EPS, default=list(EPS))
    add("--texts", type=int, default=1000, help="sample so many of a text set; default: 1000")
    add("--points", type=int, default=10_000, help="moons, and most digits; default: 10000")
    add("--plots", type=Path, default=Path("plots"), help="their folder; default: plots")
    args = parser.parse_args()
    if min(args.texts, args.points) < MIN_SAMPLES:
        parser.error(f"--texts and --points must be at least {MIN_SAMPLES}")
    return args


def main() -> None:
    args = parse_arguments()
    try:
        datasets = [load(name, args.folder, args.points, args.texts) for name in args.datasets]
        args.plots.mkdir(parents=True, exist_ok=True)
    except (td.InputError, OSError) as error:
        sys.exit(f"error: {error}")
    threadpool_limits(1)  # scikit-learn would use every core
    for name in args.experiments:
        experiment = EXPERIMENTS[name]
        results = {}
        for data in datasets:
            results[data.name] = tables = dict(experiment.findings(data))
            for measure, table in tables.items():
                title = f"{name} on {data.name} ({len(data.rows):,} rows): {measure}"
                print_table(title, experiment.varies, table)
        plot(experiment, results, args.plots / f"{name}.png")
    print(f"\nThe plots are in {args.plots}.")


if __name__ == "__main__":
    main()
