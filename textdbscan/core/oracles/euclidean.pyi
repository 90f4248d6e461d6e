from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch

class EuclideanOracle(Oracle):
    def __init__(self, threshold: Threshold, watch: Watch, vectors: Texts) -> None: ...
