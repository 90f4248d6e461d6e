"""The arguments that subcommands share, each declared once."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option


class UsageError(Exception):
    """Something is wrong in the arguments alone, whatever the inputs hold."""


@contextmanager
def checking_arguments() -> Iterator[None]:
    """Turn the library's objections to an argument into usage errors."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UsageError(error) from error


def metric_params(metric: str, ngram: int | None) -> dict[str, int]:
    if ngram is None:
        return {}
    if metric != "jaccard":
        raise UsageError(f"--ngram is for --metric jaccard, not {metric}")
    return {"ngram": ngram}


def _option(flag: str, metavar: str, text: str, **more: Any) -> Any:
    return Option(flag, metavar=metavar, help=text, **more)


def _number(text: str) -> float:
    """Any number, whole if it is written so. The library says which are in range."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    raise BadParameter(f"expected a number, got {text!r}.")


def _codec_name(name: str | None) -> str | None:
    if name is None:
        return None
    try:
        "".encode(name)  # unlike a look-up, this refuses codecs that are not for text
    except (LookupError, ValueError):
        raise UsageError(f"--encoding must be a name such as cp1252, got {name!r}") from None
    return codecs.lookup(name).name


Inputs = Annotated[
    list[str],
    Argument(
        metavar="INPUT",
        help="Files with one text a line, plain or .gz, .bz2, .xz, .zst; - is standard input.",
    ),
]
Similarity = Annotated[
    float | None,
    _option(
        "--similarity",
        "S",
        "Rows match when at least S alike, from 0 to 1: for levenshtein, 1 - edits / longer "
        "length.  [default: 0.8]",
        parser=_number,
    ),
]
Eps = Annotated[
    float | None,
    _option("--eps", "D", "Instead, rows match at a distance of at most D.", parser=_number),
]
Metric = Annotated[
    str,
    _option(
        "--metric",
        "NAME",
        "levenshtein, indel, lcs, damerau, osa, hamming, jaro, jaro_winkler, jaccard; or "
        "euclidean, for lines of numbers.",
    ),
]
Ngram = Annotated[
    int | None,
    _option("--ngram", "N", "For jaccard, the units in a gram.  [default: 3]", parser=_number),
]
MinSamples = Annotated[
    int,
    _option(
        "--min-samples",
        "N",
        "A cluster grows from rows that N rows match, themselves too.",
        parser=_number,
    ),
]
Unit = Annotated[str, _option("--unit", "UNIT", "What one edit changes: char or word.")]
Normalize = Annotated[
    str | None,
    _option(
        "--normalize",
        "NAMES",
        "Differences to ignore, joined by commas: unicode, case, accents, punctuation, digits, "
        "space, order; or all, which leaves out digits and order.",
    ),
]
Truncate = Annotated[
    int | None, _option("--truncate", "N", "Compare only the first N units.", parser=_number)
]
Algorithm = Annotated[
    str,
    _option(
        "--algorithm",
        "NAME",
        "Exact: auto, filter, gonzalez, cover_tree, brute. Approximate: approx, or stream, which "
        "leaves the rows on disk.",
    ),
]
Rho = Annotated[
    float | None,
    _option(
        "--rho",
        "R",
        "For approx and stream: rows up to (1 + R) * eps apart may match.  [default: 0.5]",
        parser=_number,
    ),
]
Jobs = Annotated[int, _option("--jobs", "N", "Threads; -1 is every core.", parser=_number)]
Encoding = Annotated[
    str | None,
    _option(
        "--encoding",
        "NAME",
        "The encoding of inputs that have no byte-order mark.  [default: UTF-8, else detected]",
        callback=_codec_name,
    ),
]
Reports = Annotated[
    list[Path] | None,
    _option("--report", "FILE", "Write a .json report with the evidence. May be repeated."),
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress, notices or summary.")]
