from collections.abc import Callable
from typing import Any

from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch

class ScorerOracle(Oracle):
    def __init__(
        self,
        threshold: Threshold,
        watch: Watch,
        texts: Texts,
        scorer: Callable[..., Any],
        keywords: dict[str, Any],
    ) -> None: ...
