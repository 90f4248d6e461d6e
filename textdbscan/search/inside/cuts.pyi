from textdbscan.search.inside.batch import Batch

class Cutter:
    sameness: float
    def __init__(self, items: Batch, documents: Batch) -> None: ...
