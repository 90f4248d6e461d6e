from textdbscan.core.arrays import Floats, Items
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch

class Oracle:
    calls: int
    watch: Watch
    def __init__(self, threshold: Threshold, watch: Watch) -> None: ...
    def distances_from(self, item: int, others: Items, cutoff: float) -> Floats: ...
    def measure(self, left: Items, right: Items) -> tuple[Floats, Floats]: ...
