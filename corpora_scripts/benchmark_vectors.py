#!/usr/bin/env python3
"""Measure the search for vectors beside scikit-learn and faiss, and embeddings beside edits.

    python corpora_scripts/benchmark_vectors.py --images IMAGES
    python corpora_scripts/benchmark_vectors.py --only meaning --mrpc FILE --cora FILE

IMAGES holds mnist.npz and usps.npz, each with `pixels` and `label`. MRPC is a file of its pairs as
published, and Cora is JSON Lines with `text` and `paper`. Needs the extras `bench` and `embed`.
"""

import argparse
import csv
import time
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import textdbscan as td
from bench import labels
from experiments.datasets import load

MIN_SAMPLES, JOBS = 10, 2
MODEL = "sentence-transformers/all-MiniLM-L6-v2"
MEASURES = {
    "levenshtein": ({}, (0.9, 0.8, 0.7, 0.6, 0.5)),
    "by word": ({"unit": "word", "normalize": "all"}, (0.8, 0.6, 0.5, 0.4)),
    "embeddings": ({"embed": MODEL}, (0.95, 0.9, 0.85, 0.8, 0.7)),
}


def in_turns(calls, repeats):
    """The least seconds and the last result of each."""
    best, results = [np.inf] * len(calls), [None] * len(calls)
    for place in list(range(len(calls))) * repeats:
        started = time.perf_counter()
        results[place] = calls[place]()
        best[place] = min(best[place], time.perf_counter() - started)
    return best, results


def beside_scikit_learn(args):
    from sklearn.cluster import DBSCAN

    cases = [
        ("9 numbers", np.random.default_rng(0).normal(size=(40_000, 9)), "euclidean", 2, "auto")
    ]
    if args.images:
        mnist, usps = (np.load(args.images / f"{name}.npz")["pixels"] for name in ("mnist", "usps"))
        dense = load("mnist", None, args.images, None, None)
        cases += [
            ("MNIST", mnist, "euclidean", 1300, "auto"),
            ("USPS", usps, "euclidean", 700, "auto"),
        ]
        cases += [("MNIST", mnist, "cosine", 0.1, "auto")]
        cases += [("dense MNIST", dense.rows, "euclidean", 1300, "gonzalez")]
    for name, rows, metric, eps, algorithm in cases:
        options = {"metric": metric, "eps": eps, "min_samples": MIN_SAMPLES, "n_jobs": JOBS}
        ours = partial(td.cluster, rows.astype(float), algorithm=algorithm, **options)
        peers = [partial(DBSCAN(**options).fit, rows.astype(kind)) for kind in ("f8", "f4")]
        (seconds, *theirs), (result, fitted, _) = in_turns([ours, *peers], args.repeats)
        expected = labels.of_core_rows(fitted.labels_, fitted.core_sample_indices_)
        is_same = np.array_equal(labels.of_core_rows(result.labels, result.core), expected)
        print(
            f"{name}, {metric} {eps}: {seconds:.2f} s by {result.stats.algorithm}, "
            f"{seconds / min(theirs):.2f} of scikit-learn's {min(theirs):.2f} s; "
            f"{'the same' if is_same else 'OTHER'} core rows and clusters"
        )


def beside_faiss(args):
    """Directions at random, which have no leading axes to gain from; a tenth are near others."""
    import faiss

    rng = np.random.default_rng(0)
    rows = rng.standard_normal((args.vectors, 384), np.float32)
    rows[::10] = 0.4 * rows[::10] + rows[rng.integers(len(rows), size=len(rows[::10]))]
    faiss.normalize_L2(rows)
    faiss.omp_set_num_threads(JOBS)

    def theirs():
        index = faiss.IndexFlatIP(rows.shape[1])
        index.add(rows)
        return (index.range_search(rows, 0.9)[0][-1] - len(rows)) // 2

    ours = partial(td.find_pairs, rows, metric="cosine", n_jobs=JOBS)
    (seconds, peer), (pairs, count) = in_turns([ours, theirs], 1)
    print(
        f"{len(rows):,} vectors: {seconds:.1f} s, {seconds / peer:.2f} of faiss's {peer:.1f} s; "
        f"{len(pairs):,} and {count:,} pairs"
    )
    for share, similarity in [(4, 0.9), (4, -1), (2, -1)]:
        tracemalloc.start()
        td.cluster(rows[::share], metric="cosine", similarity=similarity, algorithm="products")
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        print(f"{len(rows[::share]):,} vectors at cosine {similarity}: {peak:.0f} MB of arrays")


def by_meaning(args):
    td.cluster(["loads the model"], embed=MODEL)
    if args.mrpc:
        with args.mrpc.open(encoding="utf-8-sig") as file:
            _, *lines = csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        texts = [text for line in lines for text in line[3:5]]
        judged = {(2 * row, 2 * row + 1): line[0] == "1" for row, line in enumerate(lines)}
        score("MRPC", texts, judged.get, sum(judged.values()))
    if args.cora:
        texts, papers = (td.load(args.cora, column=column) for column in ("text", "paper"))
        sizes = np.unique(papers, return_counts=True)[1]
        matches = int((sizes * (sizes - 1) // 2).sum())
        score("Cora", texts, lambda pair: papers[pair[0]] == papers[pair[1]], matches)


def score(name, texts, verdict, matches):
    """`verdict` is None for a pair that nobody has labelled, which counts for nothing."""
    for measure, (options, similarities) in MEASURES.items():
        for similarity in similarities:
            with warnings.catch_warnings(action="ignore"):
                pairs = td.find_pairs(texts, similarity=similarity, n_jobs=JOBS, **options)
            verdicts = list(
                map(verdict, zip(pairs.left.tolist(), pairs.right.tolist(), strict=True))
            )
            right, wrong = verdicts.count(True), verdicts.count(False)
            print(
                f"{name}, {measure} {similarity}: precision {right / max(right + wrong, 1):.1%}, "
                f"recall {right / matches:.1%}, {pairs.stats.seconds:.2f} s"
            )


def main():
    parts = {"scikit-learn": beside_scikit_learn, "faiss": beside_faiss, "meaning": by_meaning}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for name in ("--images", "--mrpc", "--cora"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--vectors", type=int, default=100_000, help="beside faiss")
    parser.add_argument("--repeats", type=int, default=3, help="of which the best counts")
    args = parser.parse_args()
    for name in args.only:
        parts[name](args)


if __name__ == "__main__":
    main()
