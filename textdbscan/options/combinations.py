"""The table of options that don't go together. All others do, as tests/options/ shows in pairs.

A row names *facts* about a call: mostly its options, and what its metric can do. True and False
stand for given and not given, and a tuple for one of its values. A row applies once all its facts
are known, so each step of a call can check those that it adds. Its reason has the remedy too, and
may name facts in braces.
"""

from typing import Any

from textdbscan.search.algorithms import ALGORITHMS

PAPER = tuple(name for name, algorithm in ALGORITHMS.items() if algorithm.paper)
INEXACT = tuple(name for name, algorithm in ALGORITHMS.items() if not algorithm.exact)
UNLESS_WITHIN = "drop it, or give within to remove duplicates among the rest too"

When = dict[str, bool | tuple[str, ...]]


def _but(*names: str) -> tuple[str, ...]:
    return tuple(name for name in ("auto", *ALGORITHMS) if name not in names)


# fmt: off
REFUSALS: list[tuple[When, str]] = [
    # The measure.
    (dict(similarity=True, eps=True),
     "give similarity or eps, not both; got {similarity} and {eps}"),
    (dict(eps=False, has_similarity=False),
     "{metric} has no similarity: give eps, the greatest distance"),
    (dict(embed=True, compares_vectors=False),
     "embed makes vectors, which {metric} doesn't compare: drop the metric, or give cosine or "
     "euclidean"),
    (dict(embed=True, unit=("word",), truncate=False),
     "with embed, unit only says what truncate counts: drop it"),
    (dict(reads=("vectors",), changes_text=True),
     "unit, normalize, ignore and truncate are for text: {metric} takes none"),
    (dict(splits_words=True, unit=("word",)),
     '{metric} splits words itself, so it takes no tokens: drop unit="word"'),
    (dict(role=True, reads_conversations=False),
     "role is for conversations, and {metric} gets rows as they came: drop it"),
    (dict(same=True, reads=("vectors",)),
     "same is for strings, and {metric} compares vectors: drop it, or give by"),
    (dict(work_dir=True, reads=("objects",)),
     "a work folder can't hold objects or know a function again: use a named metric or a "
     "rapidfuzz scorer, or drop work_dir"),

    # The algorithm. `pairs` is whether the call needs those, and not only clusters.
    (dict(algorithm=("products",), compares_vectors=False),
     "products needs the metric cosine or euclidean, not {metric}: use algorithm auto"),
    (dict(algorithm=("filter", "sketch"), has_filter=False),
     "the {algorithm} needs jaccard or an edit metric with no free edit, not {metric}: use "
     "algorithm auto or brute"),
    (dict(algorithm=PAPER, flaw=True),
     "{algorithm} needs a true metric, and {flaw}: use algorithm {search}"),
    (dict(algorithm=PAPER, pairs=True),
     "{algorithm} only clusters, and this needs pairs: use algorithm {search}"),
    (dict(algorithm=PAPER, in_tasks=True),
     "{algorithm} runs in one piece, with no cluster or work folder: use algorithm {search}"),
    (dict(algorithm=_but("approx", "stream"), rho=True),
     "rho is for algorithm approx or stream; got {algorithm}"),
    (dict(algorithm=INEXACT, split=True),
     "{algorithm} can miss a match, which would leak: use algorithm auto"),
    (dict(algorithm=("stream",), by=True),
     "a stream holds no keys, so it can't go with by: use algorithm approx"),
    (dict(algorithm=("stream",), passages=True),
     "a stream holds no passages: use algorithm approx"),

    # Parts of rows.
    (dict(window=True, inside=False),
     "window is for items inside documents: give inside too, or drop it"),
    (dict(min_length=True, inside=False, passages=False),
     "min_length is for items or passages: give inside or passages, or drop it"),
    (dict(passages=True, reads=("vectors",)),
     "passages are texts, and {metric} compares vectors: give embed"),
    (dict(passages=True, role=True),
     "passages are cut out of plain strings, which have no role: drop one"),
    (dict(inside=True, against=False),
     "inside looks for the rows of a reference: give against too"),
    (dict(inside=True, embed=True),
     "inside counts edits, and can't go with embed: drop one"),
    (dict(inside=True, other_metric=True),
     "inside counts plain Levenshtein edits, not {other_metric}: drop the metric, or drop inside"),
    (dict(inside=True, truncate=True),
     "inside searches rows of any length, and truncate would hide their ends: drop it, and to "
     "look for parts of long items, give window"),
    (dict(inside=True, same=True),
     "same compares whole rows, and inside only their parts: drop it"),
    (dict(inside=True, sorts_words=True),
     "normalize order would scatter an item's words over its document: drop it"),
    (dict(inside=True, algorithm=_but("auto", "filter", "brute")),
     "inside has an exact search of its own, and no {algorithm}: use algorithm auto"),

    # The reference, and which rows stay. `min_samples` and `keep` count if they aren't the default.
    (dict(against_column=True, against=False),
     "against_column names a column of a reference: give against too"),
    (dict(min_samples=True, transitive=False),
     "min_samples {min_samples} shapes clusters, so it needs transitive"),
    (dict(within=True, against=False),
     "within adds to what a reference removes: give against too, or drop it"),
    (dict(against=True, within=False, transitive=True),
     f"against removes direct matches only, so it can't go with transitive: {UNLESS_WITHIN}"),
    (dict(against=True, within=False, keep=True),
     f"against removes every match, so keep has nothing to choose: {UNLESS_WITHIN}"),

    # Reading. A `dialect` is a format, a delimiter or a word on the header.
    (dict(aligned=True, whole_files=True),
     "--aligned reads files of lines: drop --whole-files"),
    (dict(aligned=True, dialect=True),
     "--aligned reads files of lines: drop --format, --delimiter and --header"),
    (dict(whole_files=True, dialect=True),
     "--whole-files reads each file as one text: drop --format, --delimiter and --header"),

    # The command's own options.
    (dict(against_columns=True, against=False),
     "--against-column names a column of a reference: give --against too"),
    (dict(ngram=True, jaccard=False),
     "--ngram is for --metric jaccard, not {metric}"),
    (dict(scheduler=True, algorithm=PAPER),
     "{algorithm} can't run on a --scheduler: use --algorithm auto"),
    (dict(passages=True, rows_stay_whole=True),
     "--passages changes rows, so it can't go with --aligned or --mark"),
    (dict(passages=True, labels_rows=True),
     "--labels and -o are for rows, not passages. Write a .csv or .json --report."),
    (dict(command=("cluster",), algorithm=("stream",), report=True),
     "a report needs the rows, which --algorithm stream doesn't keep. Write --labels, or use "
     "--algorithm approx."),
    (dict(command=("cluster",), algorithm=("stream",), notes_rows=True),
     "--algorithm stream keeps no rows for --by, --id or --truth. Use approx."),
    (dict(command=("sweep",), against=True, scores_clusters=True),
     "--truth and --min-samples are for clusters: drop them, or --against"),
    (dict(mark=True, check=True, output=False),
     "--check prints no rows, so --mark needs a file for them: give -o"),
]
# fmt: on


def check_together(**facts: Any) -> None:
    for when, reason in REFUSALS:
        if when.keys() <= facts.keys() and all(
            facts[name] in wanted if isinstance(wanted, tuple) else bool(facts[name]) is wanted
            for name, wanted in when.items()
        ):
            raise ValueError(reason.format_map(facts))
