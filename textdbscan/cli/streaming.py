"""The listing and summary of a stream, whose rows and labels are never all at hand."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from textdbscan.cli.listing import count, found, method, origin
from textdbscan.cli.terminal import printable
from textdbscan.io.inputs import Source, place_of
from textdbscan.reports.model import Settings


@dataclass
class Tally:
    """What can be told of a stream's clusters from the labels as they pass."""

    sources: Sequence[Source]
    sizes: Counter[int] = field(default_factory=Counter)
    first_rows: dict[int, int] = field(default_factory=dict)

    def counting(self, labels: Iterable[int]) -> Iterator[int]:
        for row, label in enumerate(labels):
            if label >= 0:
                self.sizes[label] += 1
                self.first_rows.setdefault(label, row)
            yield label

    def listing(self) -> Iterator[str]:
        for label, size in self.sizes.most_common():
            place = printable(place_of(self.first_rows[label], self.sources))
            yield f"Cluster {label}: {count(size, 'row')}, the first at {place}"

    def summary(self, held: int, seconds: float, settings: Settings) -> list[str]:
        rows = sum(source.rows for source in self.sources)
        return [
            f"{origin(self.sources)}: {held:,} held in memory.",
            found(len(self.sizes), self.sizes.total(), max(self.sizes.values(), default=0), rows),
            method(False, seconds, settings),
        ]
