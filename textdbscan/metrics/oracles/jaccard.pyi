from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch

class JaccardOracle(Oracle):
    def __init__(self, threshold: Threshold, watch: Watch, sets: Texts) -> None: ...
