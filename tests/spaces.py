"""Seeded rows in every true metric, and what the paper's algorithms must give on them."""

import math
import random

import numpy as np
from reference import families

import textdbscan as td


def blobs(seed, count):
    """Clumps of all widths on a grid of tenths, so that many pairs lie at just eps."""
    rng = np.random.default_rng(seed)
    middles, widths = rng.uniform(0, 6, (5, 2)), rng.uniform(0.05, 1, (5, 1))
    clump = rng.integers(5, size=count)
    return (middles[clump] + widths[clump] * rng.normal(size=(count, 2))).round(1)


def moons(count):
    from sklearn.datasets import make_moons

    return make_moons(count, noise=0.05, random_state=0)


def distance_of_dicts(a, b):
    """Infinite between the two halves of the plane."""
    return math.dist(a["at"], b["at"]) if (a["at"][0] < 3) == (b["at"][0] < 3) else math.inf


METRICS = [
    *["levenshtein", "indel", "lcs", "damerau", "hamming", "jaccard", "euclidean"],
    distance_of_dicts,
]


def case(metric, seed):
    """Rows, blanks and copies among them, and the options to cluster them with."""
    rng = random.Random(seed)
    count = rng.choice([1, 30, 150, 400])
    if metric == "euclidean" or callable(metric):
        rows, radii = blobs(seed, count).tolist(), [0, 0.1, 0.2, 0.4, 0.5, 1, 2]
        if callable(metric):
            rows = [{"at": row} for row in rows[:200]]
    else:
        rows = families(seed, count, (1, rng.choice([8, 25])), rng.choice(["binary", "latin"]))
        radii = [0, 0.2, 0.4, 0.5, 0.75] if metric == "jaccard" else [0, 1, 2, 3, 4, 6, 10]
    rows.insert(rng.randint(0, len(rows)), None)
    rng.shuffle(rows)
    return rows, {
        "metric": metric,
        "eps": radii[seed % len(radii)],
        "min_samples": rng.choice([1, 2, 4, 10]),
        "sample_weight": rng.choice([None, rng.choices([1, 1, 1, 3], k=len(rows))]),
    }


def assert_sandwiched(labels, rows, rho, options):
    """The labels lie between brute force's at eps and at (1 + rho) eps."""
    labels, wider = np.array(labels), options["eps"] * (1 + rho) * (1 + 1e-12)
    wider = min(wider, 1) if options.get("metric") == "jaccard" else wider
    fine = td.cluster(rows, algorithm="brute", **options)
    coarse = td.cluster(rows, algorithm="brute", **options | {"eps": wider})
    for inner, outer in [(fine.labels, labels), (labels, coarse.labels)]:
        pairs = set(zip(inner[fine.core], outer[fine.core], strict=True))
        assert len(pairs) == len(set(inner[fine.core]))
        assert (outer[inner >= 0] >= 0).all()
    numbers = list(dict.fromkeys(labels[labels >= 0]))
    assert numbers == list(range(len(numbers)))
    return fine
