from textdbscan.core.arrays import Floats, Items
from textdbscan.core.watch import Watch
from textdbscan.search.inside.cuts import Cutter
from textdbscan.search.inside.patterns import Patterns
from textdbscan.search.inside.verifier import Verifier

class SegmentIndex:
    rest: Items
    def __init__(
        self, patterns: Patterns, cutter: Cutter, most_costs: Floats, watch: Watch
    ) -> None: ...
    def search(self, verifier: Verifier) -> None: ...
