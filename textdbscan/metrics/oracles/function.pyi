from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from textdbscan.core.oracle import Oracle
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch

class FunctionOracle(Oracle):
    def __init__(
        self,
        threshold: Threshold,
        watch: Watch,
        function: Callable[[Any, Any], Any],
        objects: NDArray[Any],
        rows: NDArray[Any],
    ) -> None: ...
