"""Hugging Face data sets: on the hub, or in a folder that `save_to_disk` wrote."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from textdbscan.errors import InputError
from textdbscan.io.arrow import ArrowReader
from textdbscan.io.reader import BATCH_ROWS

_DEFAULT_SPLIT = "train"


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
        self.schema = data.data.schema
        self.columns = self.schema.names

    def tables(self, fields: list[str] | None) -> Iterator[pa.Table]:
        yield from self._data.iter(BATCH_ROWS)  # mapped from disk: unused fields cost nothing


def from_hub(name: str) -> DataSet:
    """Load `hf:OWNER/NAME[/CONFIG][:SPLIT]`, or `hf:SHORT_NAME[:SPLIT]`."""
    address, _, split = name.removeprefix("hf:").partition(":")
    parts = address.split("/")
    if address in SHORT_NAMES:
        known = SHORT_NAMES[address]
    elif len(parts) in (2, 3) and all(part.strip(".") for part in parts):
        known = Known("/".join(parts[:2]), parts[2] if parts[2:] else None, ())
    else:
        raise InputError(
            f"{name}: no such data set. Give hf:OWNER/NAME[/CONFIG][:SPLIT], "
            f"or one of {', '.join(f'hf:{short}' for short in SHORT_NAMES)}."
        )
    with _library(name) as datasets:
        splits = datasets.load_dataset(known.repository, known.config)
    split = split or _DEFAULT_SPLIT
    if split not in splits:
        raise InputError(
            f"{name} has no split {split!r}. Its splits are {', '.join(splits)}: "
            f"name one, as in hf:{address}:{next(iter(splits))}."
        )
    return DataSet(splits[split], name, split, known.columns)


def from_disk(path: Path, name: str) -> DataSet:
    with _library(name) as datasets:
        data = datasets.load_from_disk(str(path.resolve()))
    if not isinstance(data, dict):
        return DataSet(data, name, data.split and str(data.split))
    if _DEFAULT_SPLIT not in data:
        raise InputError(
            f"{name} has the splits {', '.join(data)}. Name one by its folder, "
            f"as in {path / next(iter(data), 'SPLIT')}."
        )
    return DataSet(data[_DEFAULT_SPLIT], name, _DEFAULT_SPLIT)


@contextmanager
def _library(name: str) -> Iterator[Any]:
    """`datasets`, silenced, and with its failures as InputError."""
    import datasets

    bars, verbosity = datasets.is_progress_bar_enabled(), datasets.logging.get_verbosity()
    datasets.disable_progress_bars()
    datasets.logging.set_verbosity_error()
    try:
        yield datasets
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
        datasets.logging.set_verbosity(verbosity)
        if bars:
            datasets.enable_progress_bars()
