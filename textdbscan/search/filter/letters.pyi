from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts

def band_cost(length: int, edits: int) -> float: ...

class Letters:
    def __init__(self, oracle: Oracle, texts: Texts, longest: int, per_spoiled: int) -> None: ...
