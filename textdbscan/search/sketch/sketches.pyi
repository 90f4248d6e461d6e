from enum import IntEnum

from textdbscan.core.arrays import Items
from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts

class Size(IntEnum):
    BANDS = ...
    WIDEST = ...

class Sketches:
    def __init__(
        self, texts: Texts, items: Items, scheme: tuple[int, ...], oracle: Oracle
    ) -> None: ...
