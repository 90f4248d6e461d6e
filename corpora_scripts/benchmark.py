#!/usr/bin/env python3
"""Time textdbscan beside its peers on files of lines, and check that their labels agree.

    python corpora_scripts/benchmark.py news.txt.gz titles.txt --similarity 0.8

Needs the `bench` extra. Each run gets a fresh process, so that its peak memory is its own. The
time is that of going from a list of strings to labels; the memory includes that list.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import groupby
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import textdbscan
from textdbscan.errors import InputError
from textdbscan.options import check_options

Labels = NDArray[np.int64]
Clusterer = Callable[[list[str]], Labels]


class Case(NamedTuple):
    file: str
    similarity: float | None
    eps: int | None
    jobs: int

    def edits_allowed(self, longer_length: int) -> int:
        if self.eps is not None:
            return self.eps
        return int(longer_length * (1 - Fraction(str(self.similarity))))


class Measurement(NamedTuple):
    labels: Labels
    seconds: float
    megabytes: float


def with_textdbscan(case: Case) -> Clusterer:
    from textdbscan import cluster

    def run(texts: list[str]) -> Labels:
        return cluster(texts, similarity=case.similarity, eps=case.eps, n_jobs=case.jobs).labels

    return run


def with_rapidfuzz(case: Case) -> Clusterer:
    """rapidfuzz at its best: no copies, no hopeless lengths, whole cutoffs, its batch matcher."""
    from rapidfuzz.distance import Levenshtein
    from rapidfuzz.process import Matcher
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    def run(texts: list[str]) -> Labels:
        items = sorted(filter(str.strip, dict.fromkeys(texts)), key=len)
        if not items:
            return np.full(len(texts), -1)
        lengths = np.fromiter(map(len, items), np.int64)
        degrees, neighbors, stop = [], [], 0
        for length, same_length in groupby(items, len):
            queries = list(same_length)
            stop += len(queries)
            cutoff = case.edits_allowed(length)
            start = int(lengths.searchsorted(length - cutoff))
            matcher = Matcher(items[start:stop], Levenshtein.distance)
            found = matcher.within(queries, score_cutoff=cutoff, workers=case.jobs)
            degrees.append(np.diff(found.indptr))
            neighbors.append(found.indices + start)
        targets = np.concatenate(neighbors)
        offsets = np.concatenate([[0], *degrees]).cumsum()
        graph = csr_array((np.ones(len(targets), bool), targets, offsets), (len(items),) * 2)
        # At min_samples=2, the clusters are the components that hold more than one row.
        components = connected_components(graph, directed=False)[1].tolist()
        component_of = dict(zip(items, components, strict=True))
        return number_clusters(np.array([component_of.get(text, -1) for text in texts]))

    return run


# A contender does its imports, which are not timed, and returns the function that is.
CONTENDERS = {"textdbscan": with_textdbscan, "rapidfuzz": with_rapidfuzz}


def number_clusters(components: Labels) -> Labels:
    """Number components by their first row. Lone rows and blank ones (-1) are noise."""
    ids, firsts, inverse, sizes = np.unique(
        components, return_index=True, return_inverse=True, return_counts=True
    )
    clusters = np.flatnonzero((ids >= 0) & (sizes > 1))
    labels = np.full(len(ids), -1)
    labels[clusters[firsts[clusters].argsort()]] = np.arange(len(clusters))
    return labels[inverse]


def measure(contender: str, case: Case, repeat: int) -> Measurement:
    texts = textdbscan.load(case.file)
    run = CONTENDERS[contender](case)
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        labels = run(texts)
        times.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_bytes = peak if sys.platform == "darwin" else peak * 1024
    return Measurement(labels, min(times), peak_bytes / 1e6)


def compare(case: Case, repeat: int) -> bool:
    """Print a table for one case, and tell whether every contender found the same labels."""
    ours, all_agree = None, True
    for contender in CONTENDERS:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            result = process.submit(measure, contender, case, repeat).result()
        if ours is None:
            ours = result
            clusters = ours.labels.max(initial=-1) + 1
            print(f"{case.file}: {len(ours.labels):,} rows, {clusters:,} clusters")
            print(f"  {'':12}{'seconds':>10}{'ratio':>9}{'peak MB':>10}  labels")
        agrees = np.array_equal(result.labels, ours.labels)
        all_agree &= agrees
        print(
            f"  {contender:12}{result.seconds:10.3f}{result.seconds / ours.seconds:8.1f}x"
            f"{result.megabytes:10.0f}  {'agree' if agrees else 'DIFFER'}",
            flush=True,
        )
    return all_agree


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="each is a corpus of its own")
    parser.add_argument("--similarity", type=float, help="default: 0.8")
    parser.add_argument("--eps", type=int, help="a number of edits, instead of --similarity")
    parser.add_argument("--jobs", type=int, default=-1, help="threads; default: every core")
    parser.add_argument("--repeat", type=int, default=1, help="report the best of so many runs")
    args = parser.parse_args()
    if args.repeat < 1:
        parser.error(f"--repeat must be at least 1, got {args.repeat}")
    try:
        options = check_options(similarity=args.similarity, eps=args.eps, n_jobs=args.jobs)
    except ValueError as error:
        parser.error(str(error))
    cases = [Case(file, options.similarity, args.eps, args.jobs) for file in args.files]
    try:
        agreed = [compare(case, args.repeat) for case in cases]
    except InputError as error:
        sys.exit(f"error: {error}")
    if not all(agreed):
        sys.exit("error: the labels differ")


if __name__ == "__main__":
    main()
