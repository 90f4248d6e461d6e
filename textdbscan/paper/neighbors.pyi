from collections.abc import Iterable

from textdbscan.core.arrays import Floats, Items
from textdbscan.core.oracle import Oracle

class Balls:
    def __init__(
        self,
        centers: Items,
        radii: Floats,
        spacings: Floats,
        starts: Items,
        members: Items,
        offsets: Floats,
    ) -> None: ...
    def __len__(self) -> int: ...

class Visitor: ...

class Finder:
    def __init__(
        self, oracle: Oracle, visitor: Visitor, queries: Balls, targets: Balls | None = None
    ) -> None: ...
    def search(self, balls: Iterable[int]) -> None: ...
