from textdbscan.core.arrays import Items

def find_passages(
    documents: list[str], are_paragraphs: bool, least: int, counts_words: bool
) -> tuple[list[str], Items, Items]: ...
