from textdbscan.core.arrays import Floats, Items
from textdbscan.core.oracle import Oracle

def choose_centers(
    oracle: Oracle, candidates: Items, offsets: Floats, bar: float, radius: float
) -> tuple[Items, Floats]: ...
def update_cover_sets(
    oracle: Oracle, items: Items, chosen: Items, centers: Items, offsets: Floats
) -> None: ...
