from textdbscan.core.arrays import Flags
from textdbscan.core.oracle import Oracle
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch

class ColumnsOracle(Oracle):
    def __init__(
        self, threshold: Threshold, watch: Watch, oracles: list[Oracle], filled: list[Flags]
    ) -> None: ...
