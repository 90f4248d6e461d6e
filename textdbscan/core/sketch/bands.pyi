from enum import IntEnum

from textdbscan.core.arrays import Flags, Items
from textdbscan.core.oracle import Oracle
from textdbscan.core.sink import Sink
from textdbscan.core.sketch.search import Scheme
from textdbscan.core.texts import Texts
from textdbscan.core.watch import Watch

class Size(IntEnum):
    BANDS = ...
    WIDEST = ...

class Sketches:
    def __init__(self, texts: Texts, items: Items, scheme: Scheme, watch: Watch) -> None: ...

class Join:
    def __init__(self, oracle: Oracle, sink: Sink, sketches: Sketches) -> None: ...
    def run(self, low: Items, is_target: Flags, cost: int) -> None: ...
