from textdbscan.core.arrays import Items
from textdbscan.core.oracle import Oracle
from textdbscan.search.sinks import NearestSink

def settle(oracle: Oracle, sink: NearestSink, items: Items, groups: Items) -> None: ...
