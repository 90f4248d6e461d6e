"""The line charts of a sweep, as shares of their width and height."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from textdbscan.reports.sweep_model import Step

_COUNTS = {
    "removed": "Rows removed",
    "found": "Items found",
    "clustered": "Clustered rows",
    "clusters": "Clusters",
    "largest": "Largest cluster",
}
_SCORES = {"precision": "Precision", "recall": "Recall", "ari": "ARI"}
_MAX_TICKS = 7


class Point(NamedTuple):
    x: float  # per cent, from the left
    y: float  # per cent, from the top
    label: str


class Chart(NamedTuple):
    title: str
    x_ticks: list[Point]
    y_ticks: list[Point]
    curves: list[list[Point]]  # one for each min_samples, ascending


def threshold_of(step: Step) -> float:
    return (step.eps or 0) if step.similarity is None else step.similarity


def charts(steps: Sequence[Step]) -> list[Chart]:
    """Each runs from the tightest threshold to the loosest."""
    fields = {k: v for k, v in (_COUNTS | _SCORES).items() if getattr(steps[0], k) is not None}
    steps = sorted(steps, key=threshold_of, reverse=steps[0].eps is None)
    return [_chart(steps, field, title) for field, title in fields.items()]


def _chart(steps: Sequence[Step], field: str, title: str) -> Chart:
    first, last = threshold_of(steps[0]), threshold_of(steps[-1])
    top = 1 if field in _SCORES else _round_above(max(getattr(step, field) for step in steps))

    def point(threshold: float, value: float, label: str) -> Point:
        x = (threshold - first) / (last - first) if last != first else 0.5
        return Point(round(100 * abs(x), 2), round(100 - 100 * max(value, 0) / top, 2), label)

    curves: dict[int, list[Point]] = {
        size: [] for size in sorted({s.min_samples or 0 for s in steps})
    }
    for step in steps:
        threshold, value = threshold_of(step), getattr(step, field) or 0
        label = f"{round(value, 3):,} at {threshold:g}"
        curves[step.min_samples or 0].append(point(threshold, value, label))
    x_ticks: list[Point] = []
    for threshold in map(threshold_of, steps):
        tick = point(threshold, 0, f"{threshold:g}")
        if not x_ticks or tick.x - x_ticks[-1].x >= 100 / _MAX_TICKS:
            x_ticks.append(tick)
    half = 0.5 if top == 1 else top // 2
    y_ticks = [point(first, value, f"{value:,}") for value in (0, half, top)]
    return Chart(title, x_ticks, y_ticks, list(curves.values()))


def _round_above(count: int) -> int:
    """An even, round number to end an axis with."""
    step = max(10 ** int(math.log10(count or 1)) // 5, 2)
    return int(max(math.ceil(count / step), 1) * step)
