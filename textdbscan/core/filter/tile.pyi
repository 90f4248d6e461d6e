import numpy as np
from numpy.typing import NDArray

from textdbscan.core.arrays import Items
from textdbscan.core.filter.search import Shape
from textdbscan.core.texts import Texts

class Tile:
    def __init__(self, texts: Texts, shape: Shape, gap: int, reach: int) -> None: ...
    def rarities(self, sample: Items) -> NDArray[np.uint8]: ...
