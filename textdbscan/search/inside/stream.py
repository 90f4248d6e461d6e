"""Runs documents past the items, a batch at a time, and keeps only those that hold one."""

import hashlib
import pickle
from collections.abc import Callable, Iterator, Sized
from functools import partial
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from textdbscan.core.arrays import Floats, Longs
from textdbscan.core.watch import Watch
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.intake import Intake, Unwrapper, keys_of
from textdbscan.corpus.items import TOO_SHORT, Corpus, Rows
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import joined
from textdbscan.errors import LOGGER, warn
from textdbscan.runtime.runner import Runner
from textdbscan.runtime.work_folder import Record
from textdbscan.search.inside.finder import DISTANCE, ITEM, ROW, Finder
from textdbscan.search.inside.shelf import AtHand, Shelf, WithItems
from textdbscan.search.sinks import check_pair_count

# Units in a batch. In a smaller one, the lanes of the tables overlap more than they work.
BATCH_UNITS = 1 << 21
_ROW_UNITS = 16  # what a row counts for beyond its length, so that a batch of blank ones ends too


class Held(NamedTuple):
    """Pairs of a row and an item that it holds, sorted."""

    rows: Rows
    lines: Longs  # with the columns that finder.py names
    similarity: Floats


class Documents(NamedTuple):
    first_row: int
    cells: list[Any]
    keys: list[Any]


def find_inside(
    runner: Runner,
    comparison: Comparison,
    ours: Side | Corpus,
    theirs: Side,
    is_plain: bool,
    most_pairs: int | None = None,
) -> Held:
    """Without `most_pairs`, pairs may be left out, but not the closest of a row or an item."""
    intake = Intake(comparison, notes_turns=False)
    theirs_read = list(_batches(theirs, intake))
    items = [cell for batch in theirs_read for cell in batch.cells]
    keys = [key for batch in theirs_read for key in batch.keys]
    intake.rows = 0
    batches = _batches(ours.side() if isinstance(ours, Corpus) else ours, intake)
    first = next(batches)
    make = partial(Finder, comparison, items, _sample(first.cells), is_plain)
    (finder,) = runner.run(lambda _: make(runner.watch), [None])
    digest = _digest(items) if runner.folder else ""
    if runner.folder and not runner.folder.is_admitted:
        runner.folder.admit(len(items), digest)
    shelf = AtHand(ours.columns) if isinstance(ours, Corpus) else Shelf()
    parts, blank, rows, pairs = [], [], 0, 0
    for batch, (lines, empty) in _searched(runner, finder, make, chain([first], batches), digest):
        if theirs.by:
            lines = lines[[batch.keys[row] == keys[item] for row, item in lines[:, :2].tolist()]]
        if most_pairs is None:
            lines = lines[_needed(lines, _gaps(lines, finder))]
        else:
            check_pair_count(pairs := pairs + len(lines), most_pairs)
        if isinstance(shelf, Shelf):
            for row in np.unique(lines[:, ROW]).tolist():
                shelf.put(batch.first_row + row, batch.cells[row])
        parts.append(lines + batch.first_row * (np.arange(lines.shape[1]) == ROW))
        blank.append(batch.first_row + empty)
        rows += len(batch.cells)
        runner.watch.skip(len(batch.cells))
    runner.watch.total = runner.watch.done  # which was unknown
    if not isinstance(ours, Corpus):
        intake.check_roles()
    lines = np.concatenate(parts)
    lines = lines[np.argsort(lines[:, ROW], kind="stable")]
    item_of_row = np.arange(rows + len(items), dtype=np.int32)
    item_of_row[np.concatenate(blank)] = -1
    item_of_row[rows:][finder.is_left_out] = np.where(finder.lengths, TOO_SHORT, -1)[
        finder.is_left_out
    ]
    passages = ours.passages if isinstance(ours, Corpus) else intake.passages
    shown = Rows([WithItems(shelf, rows, items)], rows, len(items), item_of_row, passages=passages)
    _tell_of_items(shown, finder)
    return Held(shown, lines, _similarity(lines, finder))


def closest(rows: Longs, gaps: Floats | Longs) -> Longs:
    """The place of each row's least gap, the first on a tie."""
    order = np.lexsort((gaps, rows))
    return order[np.diff(rows[order], prepend=-1) > 0]


def _similarity(lines: Longs, finder: Finder) -> Floats:
    lengths = finder.lengths[lines[:, ITEM]]
    return (lengths - lines[:, DISTANCE]) / lengths


def _gaps(lines: Longs, finder: Finder) -> Floats | Longs:
    by_similarity = finder.comparison.threshold.by_similarity
    return -_similarity(lines, finder) if by_similarity else lines[:, DISTANCE]


def _needed(lines: Longs, gaps: Floats | Longs) -> Longs:
    return np.union1d(closest(lines[:, ROW], gaps), closest(lines[:, ITEM], gaps))


def _batches(side: Side, intake: Intake) -> Iterator[Documents]:
    """At least one. Where they end depends on the rows alone, so a work folder knows them again."""
    unwrapped, batch, size, row = Unwrapper.of(intake.comparison), Documents(0, [], []), 0, 0
    for columns, by in intake.read(side):
        keys = keys_of(by, columns, None, row) or repeat(None)
        cells = joined([unwrapped(columns[0])] if len(columns) == 1 else columns, row)
        for cell, key in zip(cells, keys, strict=False):
            if size >= BATCH_UNITS:
                yield batch
                batch, size = Documents(row, [], []), 0
            batch.cells.append(cell)
            batch.keys.append(key)
            row, size = row + 1, size + _ROW_UNITS + (len(cell) if isinstance(cell, Sized) else 0)
    yield batch


def _sample(cells: list[Any]) -> list[Any]:
    return [cell[:BATCH_UNITS] if isinstance(cell, str) else cell for cell in cells]


def _searched(
    runner: Runner, finder: Finder, make: partial[Finder], batches: Iterator[Documents], items: str
) -> Iterator[tuple[Documents, list[Longs]]]:
    """In no fixed order. A work folder knows a batch by its contents and the digest of `items`."""
    folder, flying = runner.folder, {}

    def tasks() -> Iterator[Callable[..., Record]]:
        for index, batch in enumerate(batches):
            key = [items.encode(), _digest(batch.cells).encode()] if folder else []
            record = folder.recorded(key) if folder else None
            flying[index] = batch, None if record else key
            yield partial(_replay, record[1]) if record else partial(_find, batch)

    if runner.workers:
        records = runner.workers.run(tasks(), make)
    else:
        records = runner.run(lambda t: (t[0], t[1](finder, runner.watch)), enumerate(tasks()))
    for index, (calls, arrays) in records:
        batch, key = flying.pop(index)
        if folder and key:
            folder.record(key, (calls, arrays))
        runner.watch.distance_calls += calls
        yield batch, arrays


def _find(batch: Documents, finder: Finder, watch: Watch | None = None) -> Record:
    return finder.find(batch.cells, batch.first_row, watch)


def _replay(arrays: list[Longs], *_: Any) -> Record:
    return 0, arrays


def _digest(cells: list[Any]) -> str:
    digest = hashlib.sha256()
    for cell in cells:
        digest.update(pickle.dumps(cell, protocol=5))
    return digest.hexdigest()


def _tell_of_items(rows: Rows, finder: Finder) -> None:
    rows.check_reference()
    if not (short := len(rows.too_short)):
        return
    least = finder.comparison.least_length(finder.of_tokens)
    unit = (
        "tokens"
        if finder.of_tokens
        else {"char": "characters"}.get(finder.comparison.unit, "words")
    )
    message = (
        f"{short:,} of the reference's {rows.reference_rows:,} rows are too short to look for: "
        f"under {least:,} {unit}, or no longer than their budget of edits. To include more, lower "
        "min_length (--min-length) or tighten the threshold."
    )
    (warn if finder.is_left_out.all() else LOGGER.info)(message)
