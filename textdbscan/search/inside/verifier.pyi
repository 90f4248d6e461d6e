from textdbscan.core.arrays import Longs
from textdbscan.core.watch import Watch
from textdbscan.search.inside.batch import Batch
from textdbscan.search.inside.patterns import Patterns

class Verifier:
    calls: int
    def __init__(self, patterns: Patterns, batch: Batch, watch: Watch) -> None: ...
    def try_everywhere(self) -> None: ...
    def found(self) -> Longs: ...
