from textdbscan.core.texts import Texts

class Batch:
    length: int
    def __init__(self, texts: Texts) -> None: ...
