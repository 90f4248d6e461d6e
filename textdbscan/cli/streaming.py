"""`textdbscan cluster --algorithm stream`, whose rows and labels are never all at hand."""

import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import textdbscan
from textdbscan.cli.files import Files
from textdbscan.errors import InputError
from textdbscan.io.inputs import Inputs
from textdbscan.io.places import place_of
from textdbscan.io.read.reader import Cell
from textdbscan.io.write.files import together
from textdbscan.reports.origin import Origin
from textdbscan.reports.records import Settings
from textdbscan.reports.summary import described, found, method
from textdbscan.reports.wording import count, printable


def streamed(
    files: Files, keywords: dict[str, Any], min_samples: int, write: Callable[[Iterable[int]], None]
) -> tuple[Iterator[str], list[str]]:
    """Hands `write` the labels as they come, and returns the listing and the summary."""
    texts, started = _passes(files.inputs), time.perf_counter()
    tally = Tally(files.origin)
    with files.naming_places(), together():
        model = textdbscan.cluster_stream(texts, min_samples=min_samples, **keywords)
        third_pass = tally.counting(model.labels())
        write(third_pass)
        deque(third_pass, maxlen=0)  # the tally needs the labels that nobody read
    seconds, settings = time.perf_counter() - started, Settings.of(model.options, min_samples)
    return tally.listing(), tally.summary(model.stats.held or 0, seconds, settings)


def _passes(inputs: Inputs) -> Callable[[], Iterator[Cell]]:
    """A function that reads the texts anew at each call."""
    if not inputs.rereadable:
        raise InputError(
            "stdin or a pipe can be read only once, and --algorithm stream makes three passes. "
            "Save it to a file, or use --algorithm approx."
        )
    if inputs.width > 1:
        raise InputError(
            "--algorithm stream compares one column. Give one --column, or use --algorithm approx."
        )
    return lambda: (text for (texts,) in inputs.batches() for text in texts)


@dataclass
class Tally:
    """What can be told of a stream's clusters from the labels as they pass."""

    origin: Origin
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
            place = printable(place_of(self.first_rows[label], self.origin.sources))
            yield f"Cluster {label}: {count(size, 'row')}, the first at {place}"

    def summary(self, held: int, seconds: float, settings: Settings) -> list[str]:
        rows = self.origin.inputs.rows
        return [
            f"{described(self.origin.inputs)}: {held:,} held in memory.",
            found(len(self.sizes), self.sizes.total(), max(self.sizes.values(), default=0), rows),
            method(False, seconds, settings),
        ]
