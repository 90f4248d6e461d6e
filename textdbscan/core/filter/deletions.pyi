from textdbscan.core.oracle import Oracle
from textdbscan.core.sink import Sink
from textdbscan.core.texts import Texts
from textdbscan.core.units import Unit

def search(oracle: Oracle, sink: Sink, unit: Unit, texts: Texts) -> None: ...
