from collections.abc import Callable
from typing import Any

from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.metrics.oracles.edits import EditOracle

class LevenshteinOracle(EditOracle):
    def __init__(
        self, threshold: Threshold, watch: Watch, texts: Texts, scorer: Callable[..., Any]
    ) -> None: ...
