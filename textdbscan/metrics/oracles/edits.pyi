from collections.abc import Callable
from typing import Any

from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.core.threshold import Threshold
from textdbscan.core.watch import Watch
from textdbscan.metrics.oracles.scorer import ScorerOracle

class EditOracle(ScorerOracle):
    def __init__(
        self,
        threshold: Threshold,
        watch: Watch,
        texts: Texts,
        scorer: Callable[..., Any],
        keywords: dict[str, Any],
        swap: int = 1,
        indel: int = 1,
        bound: Oracle | None = None,
    ) -> None: ...
