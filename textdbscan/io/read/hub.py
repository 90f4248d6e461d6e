"""Hugging Face data sets: on the hub, or in a folder that `save_to_disk` wrote."""

import json
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from textdbscan.errors import InputError, warn
from textdbscan.io.read.arrow import ArrowReader
from textdbscan.io.read.reader import BATCH_ROWS

_DEFAULT_SPLIT = "train"
_REVISION = re.compile(r"@(refs/[^/]+/[^/]+|[^/]+)")


class Known(NamedTuple):
    repository: str
    config: str | None
    columns: tuple[str, ...]  # the paper's first


SHORT_NAMES = {
    "ag_news": Known("fancyzhx/ag_news", None, ("text",)),
    "cola": Known("nyu-mll/glue", "cola", ("sentence",)),
    "mrpc": Known("nyu-mll/glue", "mrpc", ("sentence1", "sentence2")),
    "mnli": Known("nyu-mll/glue", "mnli", ("premise", "hypothesis")),
}


class DataSet(ArrowReader):
    format = "parquet"  # what it is written as, unless a name says otherwise

    def __init__(self, data: Any, name: str, split: str | None, usual: Sequence[str] = ()) -> None:
        self.name, self.split, self.usual_columns = name, split, usual
        self._data = data.with_format("arrow")
        self._settle(data.data.schema)

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        yield from self._data.iter(BATCH_ROWS)  # mapped from disk: unused fields cost nothing


def from_hub(name: str) -> DataSet:
    """Load `hf:OWNER/NAME[/CONFIG][@REVISION][:SPLIT]`, or the same by a short name."""
    given, _, split = name.removeprefix("hf:").partition(":")
    marked = _REVISION.search(given)
    address, revision = _REVISION.sub("", given), marked and marked[1]
    parts = address.split("/")
    if address in SHORT_NAMES:
        known = SHORT_NAMES[address]
    elif len(parts) in (2, 3) and all(part.strip(".") for part in parts):
        known = Known("/".join(parts[:2]), parts[2] if parts[2:] else None, ())
    else:
        raise InputError(
            f"{name}: no such data set. Give hf:OWNER/NAME[/CONFIG][@REVISION][:SPLIT], "
            f"or one of {', '.join(f'hf:{short}' for short in SHORT_NAMES)}."
        )
    split = split or _DEFAULT_SPLIT
    is_expression = bool(re.search(r"[+\[]", split))  # such as train[:100] or train+test
    with _library(name) as datasets:
        splits = datasets.load_dataset(
            known.repository,
            known.config,
            revision=revision,
            split=split if is_expression else None,
        )
    if is_expression:
        return DataSet(splits, name, split, known.columns)
    if split not in splits:
        raise InputError(
            f"{name} has no split {split!r}. Its splits are {', '.join(splits)}: "
            f"name one, as in hf:{given}:{next(iter(splits))}."
        )
    return DataSet(splits[split], name, split, known.columns)


def from_disk(path: Path, name: str) -> DataSet:
    """`load_from_disk` would restore a saved format such as torch's, which may not be installed."""
    with _library(name) as datasets:
        split = None
        if (listing := path / "dataset_dict.json").is_file():
            splits, split = json.loads(listing.read_bytes())["splits"], _DEFAULT_SPLIT
            if split not in splits:
                raise InputError(
                    f"{name} has the splits {', '.join(splits)}. Name one by its folder, "
                    f"as in {path / next(iter(splits), 'SPLIT')}."
                )
            path /= split
        state = json.loads((path / "state.json").read_bytes())
        info = datasets.DatasetInfo.from_directory(str(path.resolve()))
        files = [str(path.resolve() / file["filename"]) for file in state["_data_files"]]
        shards = [datasets.Dataset.from_file(file, info=info) for file in files]
        data = datasets.concatenate_datasets(shards or [datasets.Dataset.from_dict({})])
    return DataSet(data, name, split or state["_split"])


@contextmanager
def _library(name: str) -> Iterator[Any]:
    """`datasets` without its progress bars, with its warnings as ours and its failures too."""
    import datasets

    bars, logger = datasets.is_progress_bar_enabled(), logging.getLogger("datasets")
    handlers, level, heard = logger.handlers, logger.level, BufferingHandler(1000)
    datasets.disable_progress_bars()
    logger.handlers = [heard]
    logger.setLevel(logging.WARNING)
    try:
        yield datasets
    except (InputError, MemoryError):
        raise
    except ConnectionError as error:
        raise InputError(
            f"{name}: you are offline, or the hub is, and this data set is not in the cache. "
            "Connect and unset HF_HUB_OFFLINE, or give a local copy of its files."
        ) from error
    except datasets.exceptions.DatasetNotFoundError as error:
        raise InputError(
            f"{name}: {error} Check its name, or log in with `hf auth login` if it is private. "
            f"The short names are {', '.join(SHORT_NAMES)}."
        ) from error
    except Exception as error:  # it passes on those of every library beneath it
        reason = " ".join(str(error).partition("Example of usage")[0].split())
        raise InputError(f"{name}: cannot load it. {reason}") from error
    finally:
        logger.handlers = handlers
        logger.setLevel(level)
        if bars:
            datasets.enable_progress_bars()
    # Offline, for one, it falls back on whichever config and revision it has cached.
    for record in heard.buffer:
        warn(f"{name}: {record.getMessage()}")
