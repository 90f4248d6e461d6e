from textdbscan.core.arrays import Items
from textdbscan.core.oracle import Oracle
from textdbscan.core.vectors import Singles
from textdbscan.search.sinks import Sink

def sift(
    oracle: Oracle,
    sink: Sink,
    products: Singles,
    queries: Items,
    targets: Items,
    low: Items,
    high: Items,
) -> None: ...
