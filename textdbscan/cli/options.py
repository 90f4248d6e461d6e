"""The arguments that subcommands share, each declared once, in groups."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from textdbscan.algorithms import ALGORITHMS
from textdbscan.cli.terminal import tell
from textdbscan.io.inputs import ReadOptions
from textdbscan.options import Keywords

STANDARD_STREAM = "-"


class UsageError(Exception):
    """Something is wrong in the arguments alone, whatever the inputs hold."""


@contextmanager
def checking_arguments() -> Iterator[None]:
    """Turn the library's objections to an argument into usage errors."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UsageError(error) from error


def gathering(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of a command's dataclass parameters, and hand it the dataclasses."""
    groups, flat = {}, []
    for name, parameter in inspect.signature(command).parameters.items():
        if isinstance(group := parameter.annotation, type) and is_dataclass(group):
            groups[name] = group
            flat += list(inspect.signature(group).parameters.values())
        else:
            flat.append(parameter)

    @wraps(command)
    def gathered(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    vars(gathered)["__signature__"] = inspect.Signature(flat)
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return gathered


def option(flag: str, metavar: str, text: str) -> Any:
    return Option(*flag.split(), metavar=metavar, help=text)


def _numeric(flag: str, metavar: str, text: str) -> Any:
    return Option(flag, metavar=metavar, help=text, parser=_number)


def numbers(flag: str, metavar: str, text: str) -> Any:
    """An option that takes numbers joined by commas."""
    return Option(
        flag, metavar=metavar, help=text, parser=lambda given: list(map(_number, given.split(",")))
    )


def _number(text: str) -> float:
    """Any number, whole if it is written so. The library says which are in range."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    raise BadParameter(f"expected a number, got {text!r}.")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Which rows to read, and how."""

    names: Annotated[
        list[str],
        Argument(
            metavar="INPUT",
            help="Files of lines, .csv, .tsv, .xlsx, .jsonl, .json, .parquet or .arrow, plain or "
            "compressed; folders; hf:OWNER/NAME[/CONFIG][:SPLIT]; or - for standard input.",
        ),
    ]
    columns: Annotated[
        list[str] | None,
        option(
            "--column",
            "NAME",
            "The column to compare: a name, a number from 1, or a path such as meta.body. Repeat "
            "it, and rows match when every column does.  [default: text, else the longest]",
        ),
    ] = None
    format: Annotated[
        str | None,
        option("--format", "NAME", "Such as txt, csv or jsonl.  [default: by the input's name]"),
    ] = None
    encoding: Annotated[
        str | None,
        option(
            "--encoding",
            "NAME",
            "The encoding of inputs that have no byte-order mark.  [default: UTF-8, else detected]",
        ),
    ] = None
    delimiter: Annotated[
        str | None, option("--delimiter", "CHAR", "What separates cells.  [default: detected]")
    ] = None
    header: Annotated[
        bool | None,
        Option("--header/--no-header", help="Whether a table has one.  [default: detected]"),
    ] = None
    whole_files: Annotated[
        bool, Option("--whole-files", help="Each file is one row, with path and text.")
    ] = False

    def options(self) -> ReadOptions:
        with checking_arguments():
            return ReadOptions(
                columns=tuple(self.columns or ()),
                format=self.format,
                encoding=self.encoding,
                delimiter=self.delimiter,
                header=self.header,
                whole_files=self.whole_files,
            )


@dataclass(frozen=True, kw_only=True)
class Reference:
    """A second set of rows to compare the inputs with."""

    against: Annotated[
        list[str] | None,
        option(
            "--against",
            "INPUT",
            "Compare rows only with those of this reference, such as a test set. May be repeated.",
        ),
    ] = None
    against_columns: Annotated[
        list[str] | None,
        option("--against-column", "NAME", "The reference's column.  [default: as in the inputs]"),
    ] = None

    def __post_init__(self) -> None:
        if self.against_columns and not self.against:
            raise UsageError("--against-column names a column of a reference: give --against too")


@dataclass(frozen=True, kw_only=True)
class Matching:
    """When two rows match, and how the search for them runs."""

    similarity: Annotated[
        float | None,
        _numeric(
            "--similarity",
            "S",
            "Rows match when at least S alike, from 0 to 1: for levenshtein, 1 - edits / longer "
            "length.  [default: 0.8]",
        ),
    ] = None
    eps: Annotated[
        float | None, _numeric("--eps", "D", "Instead, rows match at a distance of at most D.")
    ] = None
    metric: Annotated[
        str,
        option(
            "--metric",
            "NAME",
            "levenshtein, indel, lcs, damerau, osa, hamming, jaro, jaro_winkler, jaccard; or "
            "euclidean, for lines of numbers.",
        ),
    ] = "levenshtein"
    ngram: Annotated[
        int | None, _numeric("--ngram", "N", "For jaccard, the units in a gram.  [default: 3]")
    ] = None
    unit: Annotated[str, option("--unit", "UNIT", "What one edit changes: char or word.")] = "char"
    normalize: Annotated[
        str | None,
        option(
            "--normalize",
            "NAMES",
            "Differences to ignore, joined by commas: unicode, case, accents, punctuation, digits, "
            "space, order; or all, which leaves out digits and order.",
        ),
    ] = None
    truncate: Annotated[
        int | None, _numeric("--truncate", "N", "Compare only the first N units.")
    ] = None
    algorithm: Annotated[
        str,
        option(
            "--algorithm",
            "NAME",
            "Exact: auto, filter, brute. For millions of rows: sketch, which can miss pairs and "
            "reports its recall. Only for clusters: gonzalez and cover_tree; and, approximate, "
            "approx and stream, which leaves the rows on disk.",
        ),
    ] = "auto"
    rho: Annotated[
        float | None,
        _numeric(
            "--rho",
            "R",
            "For approx and stream: rows up to (1 + R) * eps apart may match.  [default: 0.5]",
        ),
    ] = None
    jobs: Annotated[int, _numeric("--jobs", "N", "Threads; -1 is every core.")] = -1
    scheduler: Annotated[
        str | None,
        option("--scheduler", "ADDRESS", "Search on a Dask cluster, at tcp://HOST:PORT."),
    ] = None
    work_dir: Annotated[
        Path | None,
        option(
            "--work-dir",
            "FOLDER",
            "Keep the texts and finished work there. The same command then resumes after a crash.",
        ),
    ] = None
    quiet: Annotated[
        bool, Option("--quiet", "-q", help="Show no progress, notices or summary.")
    ] = False

    def __post_init__(self) -> None:
        if self.ngram is not None and self.metric != "jaccard":
            raise UsageError(f"--ngram is for --metric jaccard, not {self.metric}")
        if self.scheduler and self.algorithm in ALGORITHMS and ALGORITHMS[self.algorithm].paper:
            raise UsageError(f"{self.algorithm} can't run on a --scheduler: use --algorithm auto")

    @property
    def keywords(self) -> Keywords:
        return {
            "similarity": self.similarity,
            "eps": self.eps,
            "metric": self.metric,
            "metric_params": {} if self.ngram is None else {"ngram": self.ngram},
            "unit": self.unit,
            "normalize": self.normalize,
            "truncate": self.truncate,
            "algorithm": self.algorithm,
            "rho": self.rho,
            "n_jobs": self.jobs,
            "progress": not self.quiet and sys.stderr.isatty(),
            "work_dir": self.work_dir,
        }

    def notify(self, *messages: str) -> None:
        if not self.quiet:
            tell(*messages)


MinSamples = Annotated[
    int,
    _numeric("--min-samples", "N", "A cluster grows from rows that N rows match, themselves too."),
]
Reports = Annotated[
    list[Path] | None,
    option("--report", "FILE", "Write the evidence as .html, .md, .json or .csv. May be repeated."),
]
