from textdbscan.core.arrays import Flags, Items
from textdbscan.core.oracle import Oracle
from textdbscan.search.sinks import Sink
from textdbscan.search.sketch.sketches import Sketches

class Join:
    def __init__(
        self, oracle: Oracle, sink: Sink, sketches: Sketches, low: Items, is_target: Flags
    ) -> None: ...
    def run(self, bands: range, cost: int) -> None: ...
