import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items
from textdbscan.core.texts import Texts

TILE_TEXTS: int

class Tile:
    def __init__(self, texts: Texts, shape: tuple[int, int, int], gap: int, reach: int) -> None: ...
    def rarities(self, sample: Items) -> NDArray[np.uint8]: ...
