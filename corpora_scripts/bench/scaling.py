"""Time against corpus size: our quadratic search beside linear MinHash."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import textdbscan
from bench.peers import CLUSTER, MINHASH, Case
from bench.suite import Suite, require
from bench.tables import Row, figures, ratio

SHARES = 0.01, 0.03, 0.1, 0.3, 1
# Further out than this many times the largest corpus, a trend says nothing.
MOST_EXTRAPOLATED = 100


class Point(NamedTuple):
    rows: int
    ours: float
    minhash: float


def against_size(suite: Suite, similarity: float) -> Iterator[Row]:
    require(MINHASH)
    texts, points = textdbscan.load(suite.grown()), []
    for rows in sorted({max(2, round(share * len(texts))) for share in SHARES}):
        case = Case(suite.written("head.txt", texts[:rows]), suite.jobs, similarity)
        ours, theirs = suite.measure(CLUSTER, case), suite.measure(MINHASH, case)
        points.append(Point(rows, ours.seconds, theirs.seconds))
        yield [f"{rows:,}", *figures(ours), *figures(theirs), ratio(theirs, ours)]
    print(f"\n{conclusion(points)}.")
    if suite.plot:
        draw(points, suite.plot)


def overtaking_size(points: list[Point]) -> float | None:
    """Where MinHash takes the lead for good, with times as straight lines on log-log axes."""
    sizes, ours, theirs = np.log(points).T
    leads = theirs - ours
    ahead = np.flatnonzero(leads > 0)
    if len(points) < 2 or not len(ahead):
        return None
    at = min(ahead[-1], len(points) - 2)
    slope = (leads[at + 1] - leads[at]) / (sizes[at + 1] - sizes[at])
    if slope >= 0:
        return None
    size = sizes[at] - leads[at] / slope
    return float(np.exp(size)) if size <= sizes[-1] + np.log(MOST_EXTRAPOLATED) else None


def conclusion(points: list[Point]) -> str:
    size, largest = overtaking_size(points), points[-1]
    if size is None:
        faster = "textdbscan" if largest.ours < largest.minhash else "MinHash"
        return f"{faster} is faster at {largest.rows:,} rows, with no crossing in sight"
    how = "extrapolated" if size > largest.rows else "between measured sizes"
    return f"MinHash overtakes at about {float(f'{size:.2g}'):,.0f} rows ({how})"


def draw(points: list[Point], path: Path) -> None:
    from matplotlib.figure import Figure

    sizes, ours, theirs = np.transpose(points)
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.loglog(sizes, ours, "o-", label="textdbscan, exact")
    axes.loglog(sizes, theirs, "s-", label="MinHash, word 5-grams")
    if size := overtaking_size(points):
        axes.axvline(size, color="gray", linestyle=":")
    axes.set(xlabel="rows of grown text", ylabel="seconds")
    axes.set_title(conclusion(points), fontsize="medium")
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=150)
