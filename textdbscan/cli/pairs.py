"""`textdbscan pairs`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import textdbscan
from textdbscan.cli.arguments import (
    Arguments,
    UsageError,
    checking_arguments,
)
from textdbscan.cli.files import column_of, open_files, path_of
from textdbscan.cli.terminal import is_terminal
from textdbscan.corpus.values import as_values
from textdbscan.io.converting import check_table_output, write_table
from textdbscan.reports import summary
from textdbscan.reports.origin import Origin
from textdbscan.reports.wording import printable
from textdbscan.results import Pairs

# Pairs can far outnumber rows, so their texts are gathered a batch at a time.
_PAIRS_PER_BATCH = 8192

EXAMPLES = """\b
Examples:
  textdbscan pairs names.txt --eps 1
  textdbscan pairs train.jsonl --against test.jsonl -o leaks.csv
"""


def pairs(args: Arguments) -> None:
    """List every pair of rows that match, with its distance, similarity and texts.

    Rows are numbered from 0. With --against, left counts in the inputs and right in the reference.
    """
    with checking_arguments():
        args.options().checked(pairs=True)
    path = path_of(args.output)
    if path and path.endswith("/"):
        raise UsageError(f"pairs writes one table, so -o must name a file, such as {path}pairs.csv")
    check_table_output(path)

    with open_files(args) as files:
        files.check_outputs([] if path is None else [Path(path)])
        rows, _ = files.read()
        with files.naming_places():
            result = textdbscan.find_pairs(**rows, **args.searching, **args.keywords)
        files.check_items(result)
        names, origin = (not args.inside and rows["column"]) or ["text"], files.origin_of(result)
    write_table(path, _batches(result, origin, names, escaped=path is None and is_terminal()))
    args.notify(*summary.of_pairs(result, origin))


def _batches(
    result: Pairs, origin: Origin, names: Sequence[str], escaped: bool
) -> Iterator[dict[str, Any]]:
    offsets = {"left": 0, "right": 0 if result.reference_rows is None else result.stats.rows}
    notes = {
        "id": (origin.inputs.ids, origin.id_of),
        "truth": (origin.inputs.truth, origin.truth_of),
    }
    # Whole, so that every batch has the same types.
    noted = {
        f"{side}_{name}": column_of(map(note_of, (getattr(result, side) + offset).tolist()))
        for name, (cells, note_of) in notes.items()
        for side, offset in offsets.items()
        if cells is not None
    }
    for start in range(0, max(len(result.left), 1), _PAIRS_PER_BATCH):  # no pairs: still a header
        batch = {
            name: getattr(result, name)[start : start + _PAIRS_PER_BATCH]
            for name in ("left", "right", "distance", "similarity", "start", "end")
            if getattr(result, name) is not None
        }
        for side, offset in offsets.items():
            rows = (batch[side] + offset).tolist()
            for name, column in zip(names, result.corpus.columns, strict=True):
                texts = [column[row] for row in rows]
                batch[f"{side}_{name}"] = texts
        if origin.passages:
            for side in ["left"] if origin.reference else ["left", "right"]:
                row, _, _, low, high = origin.passages.places[batch[side]].T.astype(np.int64)
                batch |= {side: row, f"{side}_start": low, f"{side}_end": high}
        batch |= {name: cells[start : start + _PAIRS_PER_BATCH] for name, cells in noted.items()}
        if "start" in batch:
            places = zip(batch["left_text"], batch["start"], batch["end"], strict=True)
            batch["stretch"] = [text[low:high] for text, low, high in places]
        if escaped:
            batch.pop("left_text" if "start" in batch else "", None)  # it would fill the screen
            batch = {name: list(map(_printable, as_values(cells))) for name, cells in batch.items()}
        yield batch


def _printable(cell: Any) -> Any:
    return printable(cell) if type(cell) is str else cell
