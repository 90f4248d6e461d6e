from textdbscan.core.arrays import Floats, Items
from textdbscan.search.inside.patterns import Patterns
from textdbscan.search.inside.verifier import Verifier

class Tables:
    costs: Floats
    def __init__(self, patterns: Patterns, sameness: float) -> None: ...
    def search(self, verifier: Verifier, chosen: Items) -> None: ...
