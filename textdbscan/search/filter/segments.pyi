from collections.abc import Sequence

from textdbscan.core.oracle import Oracle
from textdbscan.metrics.base import Grams
from textdbscan.search.sinks import Sink
from textdbscan.search.tasks import Task

class SegmentJoin:
    meetings: int
    leads: int
    pairs: int
    def __init__(
        self, oracle: Oracle, task: Task, grams: Grams, scheme: tuple[int, list[int]]
    ) -> None: ...
    def run(self, rounds: Sequence[int], sink: Sink | None = None, cost: int = 0) -> None: ...
