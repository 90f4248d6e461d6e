from textdbscan.core.oracle import Oracle
from textdbscan.core.texts import Texts
from textdbscan.search.sinks import Sink
from textdbscan.search.tasks import Task

def search(oracle: Oracle, sink: Sink, task: Task, texts: Texts) -> None: ...
