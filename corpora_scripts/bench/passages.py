"""What cutting passages finds, and what it costs beside the same passages as a list of rows."""

import json
from collections.abc import Iterator
from itertools import product

import textdbscan
from bench.peers import DEDUPLICATE, Case
from bench.suite import Suite
from bench.tables import Row, Table, figures, ratio

TABLE = Table(
    "passages",
    "Passages: the share of the text that is cut, and the cost at 0.8",
    ["corpus", "passages", "cut at 1", "cut at 0.8", "s", "MB", "of the same as rows"],
)


def cutting(suite: Suite) -> Iterator[Row]:
    for name, kind in product(("posts", "notices"), ("line", "paragraph")):
        file, shares = suite.documents(name), []
        texts = textdbscan.load(file)
        for similarity in 1, 0.8:
            result = textdbscan.deduplicate(texts, passages=kind, similarity=similarity)
            shares.append(
                f"{(result.cuts.end - result.cuts.start).sum() / sum(map(len, texts)):.1%}"
            )
        (passages,) = result.corpus.columns
        lines = (json.dumps({"text": passages[at]}) for at in range(len(passages)))
        rows = suite.measure(DEDUPLICATE, Case(suite.written("rows.jsonl", lines), suite.jobs, 0.8))
        ours = suite.measure(DEDUPLICATE, Case(file, suite.jobs, 0.8, more=(("passages", kind),)))
        yield [name, f"{len(passages):,} {kind}s", *shares, *figures(ours), ratio(ours, rows)]
