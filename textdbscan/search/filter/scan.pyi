import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items
from textdbscan.core.oracle import Oracle
from textdbscan.search.filter.letters import Letters
from textdbscan.search.filter.tile import Tile
from textdbscan.search.sinks import Sink
from textdbscan.search.tasks import Task

class Scan:
    visits: int
    loads: int
    walks: int
    survivors: int
    def __init__(
        self, oracle: Oracle, tile: Tile, task: Task, spoiled: Items, rarity: NDArray[np.uint8]
    ) -> None: ...
    def rehearse(self) -> None: ...
    def rehearse_crowd(self, targets: Items) -> float: ...
    def run(self, sink: Sink, letters: Letters | None, crowd: int, cost: int) -> None: ...
