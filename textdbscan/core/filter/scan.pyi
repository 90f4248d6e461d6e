import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items
from textdbscan.core.filter.letters import Letters
from textdbscan.core.filter.tile import Tile
from textdbscan.core.oracle import Oracle
from textdbscan.core.sink import Sink
from textdbscan.core.units import Unit

class Scan:
    visits: int
    loads: int
    walks: int
    survivors: int
    def __init__(
        self, oracle: Oracle, tile: Tile, unit: Unit, spoiled: Items, rarity: NDArray[np.uint8]
    ) -> None: ...
    def rehearse(self) -> None: ...
    def run(self, sink: Sink, letters: Letters | None, cost: int) -> None: ...
