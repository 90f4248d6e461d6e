"""The table of every command's arguments. A new option is one more field.

A field that is named like an option of the library, or of reading, is handed on to it.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from textdbscan.cli.declaring import option
from textdbscan.cli.terminal import tell
from textdbscan.io.formats import check_format
from textdbscan.io.read.options import ReadOptions
from textdbscan.metrics import VECTOR_METRICS
from textdbscan.options import Keywords, Options, check_options, check_parts
from textdbscan.options.combinations import check_together
from textdbscan.options.values import check_roles
from textdbscan.reports import form_of

STANDARD_STREAM = "-"
# The headings of --help, in their order.
GROUPS = MAIN, REFERENCE, MATCHING, RESULTS, READING, RUNNING = (
    "Main options",
    "Against a reference",
    "When rows match",
    "Results",
    "Reading",
    "Running",
)
# The similarities of a sweep. The loosest sets the price of the search, which climbs steeply below.
LADDER = (0.95, 0.9, 0.85, 0.8, 0.75, 0.7)


class UsageError(Exception):
    """Something is wrong in the arguments alone, whatever the inputs hold."""


@contextmanager
def checking_arguments() -> Iterator[None]:
    """Turn the library's objections to an argument into usage errors."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise UsageError(error) from error


@dataclass(frozen=True, kw_only=True)
class Arguments:
    command: str
    names: Annotated[
        list[str],
        Argument(
            metavar="INPUT",
            help="Files of lines, .csv, .tsv, .xlsx, .jsonl, .json, .parquet, .arrow or .npy, "
            "plain or compressed; folders; quoted patterns; "
            "hf:OWNER/NAME[/CONFIG][:SPLIT]; or - for standard input. "
            "PATH#COLUMN names the column of one of them.",
        ),
    ]

    output: str | None = option(
        MAIN,
        "--output -o FILE",
        {
            "cluster": "Write the rows with a cluster column, in the name's format.",
            "dedup": "Write the kept rows, in the name's format. A folder gets one file for each "
            "input.  [default: standard output, unless that is a terminal]",
            "split": "The folder for the parts.",
            "pairs": "Write the table, in the name's format.  [default: print TSV]",
        },
    )
    report: list[Path] | None = option(
        MAIN,
        "--report FILE",
        "Write the evidence as .html, .md, .json or .csv. May be repeated.",
        only="cluster dedup sweep",
    )
    columns: list[str] | None = option(
        MAIN,
        "--column NAME",
        "The column to compare: a name, a number from 1, or a path such as meta.body or "
        "choices.*.text. Repeat it, and rows match when every column does.  [default: text or "
        "messages, else the one with most text; for dedup and split, all with prose]",
    )
    similarity: float | None = option(
        MAIN,
        "--similarity S",
        "Rows match when at least S alike, from 0 to 1: for levenshtein, 1 - edits / longer "
        "length.  [default: 0.8; for cosine, 0.9]",
        number=True,
        swept=f"The least similarities to try.  [default: {','.join(map(str, LADDER))}]",
    )
    unit: str = option(MAIN, "--unit UNIT", "What one edit changes: char or word.", "char")
    normalize: list[str] | None = option(
        MAIN,
        "--normalize NAMES",
        "Differences to ignore, joined by commas: unicode, case, accents, punctuation, space, "
        "or all for those five; invisible, marks, digits, order.",
    )
    sizes: str = option(
        MAIN,
        "--sizes NAME=SHARE,...",
        "The parts, and their shares.",
        "train=0.8,test=0.2",
        only="split",
    )
    stratify: str | None = option(
        MAIN, "--stratify COLUMN", "Give each value of this column those shares too.", only="split"
    )

    against: list[str] | None = option(
        REFERENCE,
        "--against INPUT",
        "Compare rows only with those of this reference, such as a test set. May be repeated.",
        only="dedup pairs sweep",
    )
    against_columns: list[str] | None = option(
        REFERENCE,
        "--against-column NAME",
        "The reference's column.  [default: as in the inputs]",
        only="dedup pairs sweep",
    )
    inside: bool = option(
        REFERENCE,
        "--inside",
        "Look for the reference's rows anywhere inside the rows, which may be of any length.",
        False,
        only="dedup pairs sweep",
    )
    window: int | None = option(
        REFERENCE,
        "--window N",
        "With --inside, any N consecutive units of an item stand for it.",
        only="dedup pairs sweep",
        number=True,
    )
    min_length: int | None = option(
        MATCHING,
        "--min-length N",
        "Leave out shorter passages, or items of --inside.  [default: 8 words, or 32 characters]",
        only="cluster dedup pairs sweep",
        number=True,
    )
    within: bool = option(
        REFERENCE,
        "--within",
        "With --against, also remove the duplicates among the rows that are left.",
        False,
        only="dedup",
    )

    passages: str | None = option(
        MATCHING,
        "--passages KIND",
        {
            "dedup": "Compare each line or paragraph, and cut those that repeat out of their rows.",
            **dict.fromkeys(
                ("cluster", "pairs"), "Compare each line or paragraph, and not the rows."
            ),
        },
    )
    eps: float | None = option(
        MATCHING,
        "--eps D",
        "Instead, rows match at a distance of at most D.",
        number=True,
        swept="Instead, the greatest distances to try.",
    )
    metric: str = option(
        MATCHING,
        "--metric NAME",
        "levenshtein, indel, lcs, damerau, osa, hamming, jaro, jaro_winkler, jaccard; or for "
        "vectors, cosine or euclidean.",
        "levenshtein",
    )
    embed: str | None = option(
        MATCHING,
        "--embed MODEL",
        "Compare meanings: the cosine of the rows' embeddings by this sentence-transformers model, "
        "a name or a folder.",
    )
    ngram: int | None = option(
        MATCHING, "--ngram N", "For jaccard, the units in a gram.  [default: 3]", number=True
    )
    truncate: int | None = option(
        MATCHING, "--truncate N", "Compare only the first N units.", number=True
    )
    ignore: list[str] | None = option(
        MATCHING,
        "--ignore REGEX",
        "Leave out what it matches, such as a shared prompt. May be repeated.",
    )
    by: list[str] | None = option(
        MATCHING, "--by COLUMN", "Rows match only when this cell is equal. May be repeated."
    )
    same: str | None = option(
        MATCHING,
        "--same REGEX",
        r"Rows match only when it finds the same in both, as '\d+' finds numbers.",
    )
    role: list[str] | None = option(
        MATCHING,
        "--role NAME",
        "Of a conversation, compare only these turns. May be repeated.  [default: all but system]",
    )

    labels: str | None = option(
        RESULTS,
        "--labels FILE",
        "Write each row's cluster, one a line; -1 is noise. With -, they replace the listing.",
        only="cluster",
    )
    removed: str | None = option(
        RESULTS,
        "--removed FILE",
        "Write the removed rows, with row, duplicate_of, distance and similarity.",
        only="dedup",
    )
    check: bool = option(
        RESULTS,
        "--check",
        "Print no rows, and exit with 3 if any would be removed.",
        False,
        only="dedup",
    )
    truth: str | None = option(
        RESULTS,
        "--truth COLUMN",
        {
            **dict.fromkeys(
                ("cluster", "dedup", "pairs"),
                "Show each row's label from this column, and count matches whose labels differ.",
            ),
            "sweep": "Score each setting against the known groups in this column.",
        },
    )
    id: str | None = option(
        RESULTS, "--id COLUMN", "Name rows by this column too.", only="cluster dedup pairs sweep"
    )
    mark: bool = option(
        RESULTS,
        "--mark",
        "Write every row, with duplicate_of, similarity and copies.",
        False,
        only="dedup",
    )
    seed: int = option(
        RESULTS, "--seed N", "Another number gives another split.", 0, only="split", number=True
    )
    keep: str = option(
        RESULTS,
        "--keep RULE",
        "Which row stays: first, longest, shortest, max:COLUMN, min:COLUMN.",
        "first",
        only="dedup",
    )
    transitive: bool = option(
        RESULTS,
        "--transitive",
        "Keep one row of each cluster, however far its ends lie.",
        False,
        only="dedup",
    )
    min_samples: int = option(
        RESULTS,
        "--min-samples N",
        "A cluster grows from rows that N rows match, themselves too.",
        2,
        only="cluster dedup",
        number=True,
        swept="The values to try at each threshold.",
    )

    format: str | None = option(
        READING, "--format NAME", "Such as txt, csv or jsonl.  [default: by the input's name]"
    )
    encoding: str | None = option(
        READING,
        "--encoding NAME",
        "The encoding of inputs that have no byte-order mark.  [default: UTF-8, else detected]",
    )
    delimiter: str | None = option(
        READING, "--delimiter CHAR", "What separates cells.  [default: detected]"
    )
    header: bool | None = option(
        READING, "--header/--no-header", "Whether a table has one.  [default: detected]"
    )
    sheet: str | None = option(
        READING, "--sheet NAME", "A workbook's sheet.  [default: the first that has the column]"
    )
    bad_lines: str = option(
        READING,
        "--bad-lines RULE",
        "What becomes of a line of JSON Lines that can't be parsed: error, keep or drop.",
        "error",
    )
    whole_files: bool = option(
        READING, "--whole-files", "Each file is one row, with path and text.", False
    )
    aligned: bool = option(
        READING,
        "--aligned",
        "Line n of each input is a column of row n, as in a parallel corpus.",
        False,
    )

    algorithm: str = option(
        RUNNING,
        "--algorithm NAME",
        "Exact: auto, filter, products, brute. For millions of rows: sketch, which can miss "
        "pairs and reports its recall. Only for clusters: gonzalez and cover_tree; and, "
        "approximate, approx and stream, which leaves the rows on disk.",
        "auto",
    )
    rho: float | None = option(
        RUNNING,
        "--rho R",
        "For approx and stream: rows up to (1 + R) * eps apart may match.  [default: 0.5]",
        number=True,
    )
    n_jobs: int = option(RUNNING, "--jobs N", "Threads; -1 is every core.", -1, number=True)
    scheduler: str | None = option(
        RUNNING, "--scheduler ADDRESS", "Search on a Dask cluster, at tcp://HOST:PORT."
    )
    work_dir: Path | None = option(
        RUNNING,
        "--work-dir FOLDER",
        "Keep the texts and finished work there. The same command then resumes after a crash.",
    )
    quiet: bool = option(RUNNING, "--quiet -q", "Show only warnings and errors.", False)

    def __post_init__(self) -> None:
        with checking_arguments():
            check_together(
                command=self.command,
                algorithm=self.algorithm,
                scheduler=self.scheduler,
                against=self.against,
                against_columns=self.against_columns,
                metric=self.metric,
                jaccard=self.metric == "jaccard",
                ngram=self.ngram is not None,
                passages=self.passages,
                output=self.output,
                report=self.report,
                mark=self.mark,
                check=self.check,
                rows_stay_whole=self.aligned or self.mark,
                labels_rows=self.command == "cluster" and (self.labels or self.output),
                notes_rows=self.by or self.id or self.truth,
                scores_clusters=self.truth or self.min_samples not in (2, [2]),
            )
            for path in self.reports:
                form_of(path)

    @property
    def vectors(self) -> bool:
        """Whether the inputs hold them."""
        return self.metric in VECTOR_METRICS and self.embed is None

    @property
    def reports(self) -> list[Path]:
        return self.report or []

    @property
    def keywords(self) -> dict[str, Any]:
        """The library's options."""
        named = {
            name: value for name, value in vars(self).items() if name in Keywords.__annotations__
        }
        return named | {
            "normalize": ",".join(self.normalize or ()),
            "metric_params": {} if self.ngram is None else {"ngram": self.ngram},
            "progress": not self.quiet and sys.stderr.isatty(),
        }

    @property
    def searching(self) -> dict[str, Any]:
        """The library's options for items inside documents."""
        return {
            "inside": self.inside,
            "window": self.window,
            "min_length": self.min_length if self.inside else None,
        }

    def options(self, **changes: Any) -> Options:
        """The library's, checked."""
        options = check_options(**self.keywords | changes)
        return check_parts(
            options, bool(self.against), self.inside, self.window, self.min_length, self.passages
        )

    @property
    def reading(self) -> ReadOptions:
        named = {field.name: getattr(self, field.name) for field in fields(ReadOptions)}
        with checking_arguments():
            named |= {"columns": self.columns or (), "format": check_format(self.format)}
            named |= {"role": check_roles(self.role)}
            return ReadOptions(**named)

    def notify(self, *messages: str) -> None:
        if not self.quiet:
            tell(*messages)
