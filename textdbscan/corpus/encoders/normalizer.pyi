from collections.abc import Sequence

from textdbscan.core.texts import Texts

class Normalizer:
    def __init__(self, steps: Sequence[str]) -> None: ...
    def apply(self, texts: Texts, most: int) -> Texts: ...
