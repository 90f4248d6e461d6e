"""Files of lines side by side, such as a parallel corpus: line n of each is a column of row n."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from textdbscan.errors import InputError
from textdbscan.io.finding import listed
from textdbscan.io.inputs import Input
from textdbscan.io.read.reader import TEXT, Batch, Cell, Reader, Record, batched, unique


class Aligned(Reader):
    format = "jsonl"

    def __init__(self, parts: Sequence[Input]) -> None:
        self.parts, self.name = parts, listed(part.reader.name for part in parts)
        self.columns = unique(str(part.location.relative) for part in parts)

    def batches(self, columns: Sequence[str] | None = None) -> Iterator[Batch]:
        return (batch._replace(raw=()) for batch in batched(self._rows()))

    def records(self, batch: Batch) -> list[Record]:
        return [dict(zip(self.columns, row, strict=True)) for row in batch.rows]

    def _rows(self) -> Iterator[tuple[int, tuple[Cell, ...], str]]:
        for line, row in enumerate(zip_longest(*map(_lines, self.parts)), 1):
            if None in row:
                longer = next(place for place, cell in enumerate(row) if cell is not None)
                short, long = (self.parts[place].reader.name for place in (row.index(None), longer))
                raise InputError(
                    f"{short} has {line - 1:,} lines, and {long} has more. --aligned needs files "
                    "of equal length: check that they belong together."
                )
            yield line, row, "".join(map(str, row))


def _lines(part: Input) -> Iterator[Cell]:
    return chain.from_iterable(part.reader.cells(batch, [TEXT])[0] for batch in part.batches())
