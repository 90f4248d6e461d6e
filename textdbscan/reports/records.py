"""The records that a report is made of. Their field names are the keys of the JSON report."""

from itertools import zip_longest
from typing import Any, NamedTuple

from textdbscan.corpus.items import Rows
from textdbscan.corpus.tables import is_blank
from textdbscan.corpus.values import as_native
from textdbscan.metrics import VECTOR_METRICS
from textdbscan.options import Options
from textdbscan.reports.origin import Origin
from textdbscan.results import Stats


class Settings(NamedTuple):
    """The options that define a match and a cluster."""

    metric: str
    similarity: float | None
    eps: float | None
    min_samples: int | None  # None where nothing is clustered
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    ngram: int | None
    rho: float | None
    inside: bool | None = None
    window: int | None = None
    min_length: int | None = None
    role: tuple[str, ...] | None = None
    ignore: tuple[str, ...] | None = None
    same: str | None = None
    by: tuple[str, ...] | None = None
    passages: str | None = None
    embed: str | None = None

    @property
    def has_units(self) -> bool:
        return self.metric not in VECTOR_METRICS or self.truncate is not None

    @classmethod
    def of(cls, options: Options, min_samples: int | None = None) -> "Settings":
        return cls(
            metric=options.metric.name,
            similarity=options.similarity,
            eps=options.eps,
            min_samples=min_samples,
            unit=options.unit,
            normalize=options.normalize,
            truncate=options.truncate,
            ngram=options.metric.params.get("ngram"),
            rho=options.rho if options.algorithm in ("approx", "stream") else None,
            **{name: getattr(options, name) or None for name in cls._field_defaults},
        )


class Rule(NamedTuple):
    """The options that say which row of a match stays."""

    keep: str | None  # None against a reference, where rows don't compete
    transitive: bool
    within: bool | None = None


class ClusterSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    clusters: int
    clustered: int
    noise: int
    largest: int
    conflicts: int | None = None  # clusters with several labels, if there is a truth


class DedupSummary(NamedTuple):
    rows: int
    distinct: int
    blank: int
    kept: int
    removed: int
    identical: int  # removed rows at no distance from the row that they name
    reference_rows: int | None
    conflicts: int | None = None  # removed rows whose label differs from that of the row they name
    passages: int | None = None  # those that were compared
    passages_cut: int | None = None
    characters: int | None = None
    characters_cut: int | None = None
    changed: int | None = None  # rows that lost a passage and stay


class Run(NamedTuple):
    """How the answer was found. Only this part may differ between equal runs."""

    algorithm: str
    exact: bool
    distance_calls: int
    seconds: float
    recall: float | None
    recall_interval: tuple[float, float] | None

    @classmethod
    def of(cls, stats: Stats) -> "Run":
        cost = stats.distance_calls, round(stats.seconds, 3)
        return cls(stats.algorithm, stats.exact, *cost, stats.recall, stats.recall_interval)


class Member(NamedTuple):
    """A row, measured against the representative of its group."""

    row: int
    input: int  # a position in Origin.sources
    line: int
    core: bool | None  # None in a deduplication
    copy_of: int | None  # the first member of which this is an exact copy
    distance: float
    similarity: float | None  # None where the metric has none
    texts: list[str | None]  # one for each compared column
    number: int  # in the corpus. This and `item` are not written
    item: int
    start: int | None = None  # where the row holds its group's item
    end: int | None = None
    id: Any = None
    truth: Any = None
    turns: list[list[dict[str, str]]] | None = None  # for each column, if any is a conversation
    passage: tuple[int, int] | None = None  # where `texts` lies in the row


class Group(NamedTuple):
    """Rows shown together: the representative first, then the others by row."""

    label: int
    size: int
    representative: int
    members: list[Member]


def texts_of(corpus: Rows, row: int) -> list[str | None]:
    return [spelled(column[row]) for column in corpus.columns]


def notes_of(origin: Origin, corpus: Rows, row: int) -> dict[str, Any]:
    """The fields of a row that only some runs have."""
    return {
        "id": as_native(origin.id_of(row)),
        "truth": as_native(origin.truth_of(row)),
        "turns": turns_of(corpus, row),
    }


def turns_of(corpus: Rows, row: int) -> list[list[dict[str, str]]] | None:
    """For each column, if any is a conversation."""
    if not any(corpus.turns):
        return None
    turns = [
        own.of(row, cells[row]) for own, cells in zip(corpus.turns, corpus.columns, strict=False)
    ]
    return turns if any(turns) else None


def labelled(texts: list[str | None], turns: list[list[dict[str, str]]] | None) -> list[str | None]:
    """For a reader: each turn of a conversation after its role."""
    return [
        "\n".join(f"[{turn['role']}] {turn['content']}" for turn in own) if own else text
        for text, own in zip_longest(texts, turns or ())
    ]


def spelled(cell: Any) -> str | None:
    """From Python, a row may also be tokens, a vector or any object."""
    if isinstance(cell, str):
        return cell
    if hasattr(cell, "tolist"):
        cell = cell.tolist()
    if isinstance(cell, set | frozenset):  # whose own order differs from run to run
        cell = sorted(map(str, cell))
    if isinstance(cell, list | tuple):
        return " ".join(map(str, cell))
    return None if is_blank(cell) else str(cell)


def plain(number: float) -> float:
    """3 for 3.0: a count of edits should read as one."""
    return int(number) if float(number).is_integer() else number
