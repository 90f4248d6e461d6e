from textdbscan.core.oracle import Oracle
from textdbscan.core.threshold import Threshold
from textdbscan.core.vectors import Vectors
from textdbscan.core.watch import Watch

class EuclideanOracle(Oracle):
    def __init__(self, threshold: Threshold, watch: Watch, vectors: Vectors) -> None: ...

class CosineOracle(EuclideanOracle): ...
