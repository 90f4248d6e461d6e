"""What the suite measures. A part yields rows of one table."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from bench import inside, keys, minhash, passages, scaling, synthetic
from bench.measuring import in_fresh_process, measure_command
from bench.peers import CLUSTER, DEDUPLICATE, GAOYA, MINHASH, RAPIDFUZZ, SCIKIT_LEARN, SYMSCAN, Case
from bench.suite import Suite, require
from bench.tables import Row, Table, figures, header_beside, ratio, row_beside

SIMILARITY = 0.8
PAPER_MIN_SAMPLES = 10
NEWS = "news.txt.gz"

Lines = Callable[[int], Iterable[str]]


class Part(NamedTuple):
    name: str
    table: Table
    rows: Callable[[Suite], Iterator[Row]]


CORPORA = Table("corpora", "Real corpora", header_beside(RAPIDFUZZ, MINHASH))
DOCUMENTS = Table(
    "documents",
    "Documents, as a multiple of the quicker MinHash's time",
    ["corpus", "call", "s", "MB", "of MinHash", "deduplicate over cluster"],
)
RECALL = Table(
    "recall",
    "Exact pairs of distinct texts that MinHash finds (it measures another similarity)",
    ["corpus", "threshold", "exact pairs", "word 5-grams", "character 5-grams"],
)
MILLION = Table(
    "million",
    "Grown news through the command, from a file to labels",
    ["program", "threads", "rows", "s", "MB", "ratio", "outside the search", "labels"],
)
PLACES = Table("places", "Distinct ASCII places", header_beside(SYMSCAN))
PAPER = Table(
    "paper",
    f"The paper's texts at min_samples={PAPER_MIN_SAMPLES}; border rows may join either cluster",
    header_beside(SCIKIT_LEARN),
)
DENSE = Table(
    "dense",
    "Dense data, at one size and at ten times that",
    ["corpus", "call", "rows", "s", "MB", "rows", "s", "MB", "growth"],
)
CLIFFS = Table("cliffs", "Where the filter has little to gain", header_beside(RAPIDFUZZ))
SCALING = Table(
    "scaling",
    "Time against the size of grown news",
    ["rows", "textdbscan s", "MB", "MinHash s", "MB", "ratio"],
)


def corpus(name: str, similarity: float, suite: Suite) -> Iterator[Row]:
    case = Case(suite.file(f"{name}.txt.gz"), suite.jobs, similarity)
    yield row_beside(suite, name, case, [RAPIDFUZZ, MINHASH])


def documents(name: str, suite: Suite) -> Iterator[Row]:
    require(GAOYA)
    require(MINHASH)
    plain = Case(suite.documents(name), suite.jobs, SIMILARITY)
    peers = {"gaoya": suite.measure(GAOYA, plain), "rensa": suite.measure(MINHASH, plain)}
    quicker = min(peers.values(), key=lambda peer: peer.seconds)
    for call, peer in peers.items():
        yield [name, call, *figures(peer), ratio(peer, quicker), ""]
    for call, (similarity, more) in _ON_DOCUMENTS.items():
        case = plain._replace(similarity=similarity, more=tuple(more.items()))
        ours, removing = suite.measure(CLUSTER, case), suite.measure(DEDUPLICATE, case)
        yield [name, call, *figures(ours), ratio(ours, quicker), ratio(removing, ours)]


def recall(name: str, similarity: float, suite: Suite) -> Iterator[Row]:
    require(MINHASH)
    texts = suite.texts(f"{name}.txt.gz")
    pairs, shares = in_fresh_process(minhash.shares_found, texts, similarity, suite.jobs)
    cells = [f"{share:.1%}" for share in shares] or ["", ""]
    yield [name, str(similarity), f"{pairs:,}", *cells]


def million(suite: Suite) -> Iterator[Row]:
    """Outside the search are starting, reading, preparing and writing."""
    case, first = Case(suite.grown(), suite.jobs, SIMILARITY), None
    for jobs in dict.fromkeys([suite.jobs, 1]):
        ours, searching = measure_command(case._replace(jobs=jobs))
        verdict = suite.verdict(first, ours) if first else ""
        first = first or ours
        row = ["textdbscan cluster", str(jobs), f"{ours.rows:,}", *figures(ours)]
        yield [*row, ratio(ours, first), f"{1 - searching / ours.seconds:.0%}", verdict]
    require(MINHASH)
    theirs = suite.measure(MINHASH, case)
    row = ["MinHash, from a list", str(suite.jobs), f"{theirs.rows:,}", *figures(theirs)]
    yield [*row, ratio(theirs, first), "", ""]


def places(eps: int, suite: Suite) -> Iterator[Row]:
    names = dict.fromkeys(suite.texts("places.txt.gz"))
    file = suite.written("places.txt", (name for name in names if name.isascii() and name.strip()))
    yield row_beside(suite, "places", Case(file, suite.jobs, eps=eps), [SYMSCAN])


def paper(name: str, eps: int, suite: Suite) -> Iterator[Row]:
    case = Case(suite.file(f"paper/{name}.txt"), suite.jobs, None, eps, PAPER_MIN_SAMPLES)
    yield row_beside(suite, name, case, [SCIKIT_LEARN])


def dense(name: str, lines: Lines, rows: int, suite: Suite) -> Iterator[Row]:
    sizes = suite.scaled(rows), 10 * suite.scaled(rows)
    files = [suite.written(f"dense-{size}.txt", lines(size)) for size in sizes]
    for call in CLUSTER, DEDUPLICATE:
        small, large = (suite.measure(call, Case(file, suite.jobs, SIMILARITY)) for file in files)
        row = [name, call.name, f"{small.rows:,}", *figures(small)]
        yield [*row, f"{large.rows:,}", *figures(large), ratio(large, small)]


# The sizes of the cliffs are those at which rapidfuzz takes a few seconds.
def loose_cliff(suite: Suite) -> Iterator[Row]:
    yield _cliff(suite, "news", suite.texts(NEWS)[: suite.scaled(8000)], 0.5)


def dna_cliff(suite: Suite) -> Iterator[Row]:
    yield _cliff(suite, "four letters", synthetic.dna(suite.scaled(10_000)))


def long_cliff(suite: Suite) -> Iterator[Row]:
    length = suite.scaled(50_000)
    yield _cliff(
        suite, f"{length:,} characters", synthetic.documents(suite.texts(NEWS), 40, length)
    )


def small_cliff(suite: Suite) -> Iterator[Row]:
    yield _cliff(suite, "news", suite.texts(NEWS)[:100])


def _cliff(suite: Suite, name: str, lines: list[str], similarity: float = SIMILARITY) -> Row:
    case = Case(suite.written("cliff.txt", lines), suite.jobs, similarity)
    return row_beside(suite, name, case, [RAPIDFUZZ])


_CORPORA = {
    "news": ("news", SIMILARITY),
    "news-0.7": ("news", 0.7),
    **{name: (name, SIMILARITY) for name in ("sentences", "chinese", "articles", "logs")},
}
_ON_DOCUMENTS = {
    "by word, 0.8": (0.8, {"unit": "word"}),
    "by word, 0.8, normalised": (0.8, {"unit": "word", "normalize": "all"}),
    "jaccard of word 5-grams, 0.8": (
        0.8,
        {"unit": "word", "metric": "jaccard", "metric_params": {"ngram": 5}},
    ),
    "by character, 0.9": (0.9, {}),
    "by character, 0.8": (0.8, {}),
}
_DENSE = {
    "template": ("one template", partial(synthetic.templated, templates=1), 20_000),
    "templates": ("20 templates", partial(synthetic.templated, templates=20), 20_000),
    "copies": ("exact copies", synthetic.copies, 100_000),
}

PARTS = [
    *(Part(name, CORPORA, partial(corpus, *case)) for name, case in _CORPORA.items()),
    *(Part(name, DOCUMENTS, partial(documents, name)) for name in ("posts", "code", "notices")),
    *(Part(f"recall-{name}", RECALL, partial(recall, *case)) for name, case in _CORPORA.items()),
    Part("inside", inside.TABLE, inside.against_grams),
    Part("passages", passages.TABLE, passages.cutting),
    Part("by", keys.TABLE, keys.with_keys),
    Part("split", keys.TABLE, keys.splitting),
    Part("million", MILLION, million),
    Part("places-1", PLACES, partial(places, 1)),
    Part("places-2", PLACES, partial(places, 2)),
    Part("ag_news", PAPER, partial(paper, "ag_news", 163)),
    Part("mnli", PAPER, partial(paper, "mnli", 64)),
    *(Part(name, DENSE, partial(dense, *case)) for name, case in _DENSE.items()),
    Part("loose", CLIFFS, loose_cliff),
    Part("dna", CLIFFS, dna_cliff),
    Part("long", CLIFFS, long_cliff),
    Part("small", CLIFFS, small_cliff),
    Part("scaling", SCALING, partial(scaling.against_size, similarity=SIMILARITY)),
]
