"""Plain text, in which a line or a whole file is a row."""

from collections.abc import Hashable, Iterator, Sequence

from textdbscan.io.read.reader import TEXT, Batch, Cell, Reader, Record
from textdbscan.io.read.text import MAX_RECORD, Text


class TextReader(Reader):
    """A reader whose batches have `raw` rows, which can be copied just as they are."""

    def __init__(self, text: Text) -> None:
        self.text, self.name = text, text.name
        self.preamble = ""  # what comes before the first row

    @property
    def layout(self) -> Hashable:
        """Equal for inputs whose raw rows may follow each other in one file."""
        return self.format, self.text.end


class Lines(TextReader):
    format = "txt"

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        line = 1
        for block in self.text.blocks():
            yield Batch(range(line, line + len(block)), block, block)
            line += len(block)

    def records(self, batch: Batch) -> list[Record]:
        return [{TEXT: text} for text in self.cells(batch, [TEXT])[0]]

    def cells(self, batch: Batch, columns: Sequence[str]) -> list[list[Cell]]:
        # Splitting all at once is several times faster than trimming each line.
        texts = "".join(batch.raw).replace("\r\n", "\n").split(self.text.end)
        return [list(texts[: len(batch.raw)]) for _ in columns]


class WholeFile(Reader):
    format = "jsonl"
    columns = ("path", TEXT)

    def __init__(self, text: Text) -> None:
        self.text, self.name = text, text.name

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        chunks, size = [], 0
        for chunk in self.text.chunks():
            chunks.append(chunk)
            if (size := size + len(chunk)) > MAX_RECORD:
                raise self.text.too_long(1)
        yield Batch([1], "".join(chunks))

    def records(self, batch: Batch) -> list[Record]:
        return [{"path": self.name, TEXT: batch.rows}]
