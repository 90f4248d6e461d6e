"""Splits rows into parts, so that no two rows of different parts match."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, Unpack

import numpy as np

from textdbscan.clustering import find_clusters
from textdbscan.core.arrays import Floats, Items
from textdbscan.corpus.intake import Keys
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.sides import Side
from textdbscan.errors import check_number, warn
from textdbscan.options import Keywords, check_options
from textdbscan.results import Split, Stats
from textdbscan.search.dealing import deal
from textdbscan.search.dispatch import Search

DEFAULT_SIZES = {"train": 0.8, "test": 0.2}
# A part that misses its share by more than this, and by more than rounding does, is spoiled.
TOLERANCE, ROUNDING_ROWS = 0.005, 2


def split(
    texts: Any,
    *,
    column: str | Sequence[str] | None = None,
    by: str | Iterable[Any] | None = None,
    sizes: Mapping[str, float] | None = None,
    seed: int = 0,
    stratify: str | Iterable[Any] | None = None,
    **keywords: Unpack[Keywords],
) -> Split:
    """Deals out the rows, and keeps those that match, even through a chain, in one part.

    `sizes` are shares that add up to 1. `stratify` is a column, or a value for each row: each value
    gets those shares too, as far as the groups allow.

    >>> parts = split(["colour", "shape", "color", "size"], sizes={"a": 0.5, "b": 0.5})
    >>> parts["a"], parts["b"]
    (array([0, 2]), array([1, 3]))
    """
    side, values = Side.of(texts, column, by).noting(stratify, "stratify")
    options = check_options(**keywords).keyed(side).checked(split=True)
    shares, seed = check_sizes(sizes), check_seed(seed)
    with options.runner(task="cluster", min_samples=2, sample_weight=None) as runner:
        corpus = Corpus.read(runner, options, side)
        strata = _strata(None if stratify is None else list(values), corpus.rows)
        algorithm = options.algorithm_for(corpus, runner)
        search, weights = Search(corpus.space, algorithm, runner), np.ones(corpus.rows, np.int64)
        groups = corpus.by_row(find_clusters(corpus, search, weights, 2, options).groups, -1)
    wanted = np.array(list(shares.values()))
    dealt, largest = deal(groups, strata, wanted, seed)
    _warn_of_misses(list(shares), wanted, dealt, strata, largest)
    parts = {name: np.flatnonzero(dealt == number) for number, name in enumerate(shares)}
    return Split(
        Stats.of(corpus, options, algorithm, runner), corpus, options.local(), parts, largest
    )


def check_sizes(sizes: Any) -> dict[str, float]:
    sizes = DEFAULT_SIZES if sizes is None else sizes
    if not isinstance(sizes, Mapping) or not all(isinstance(name, str) for name in sizes):
        raise TypeError(f"sizes must map names to shares, as in {DEFAULT_SIZES}; got {sizes!r}")
    shares = {name: check_number(f"the size of {name}", share) for name, share in sizes.items()}
    total = math.fsum(shares.values())
    if not all(share > 0 for share in shares.values()) or not abs(total - 1) < 1e-6:
        given = ", ".join(f"{name}={share:g}" for name, share in shares.items())
        raise ValueError(
            f"sizes must be shares above 0 that add up to 1; got {given or 'none'}, which add up "
            f"to {total:g}"
        )
    return shares


def check_seed(seed: Any) -> int:
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed must be a whole number; got {seed!r}")
    return int(seed) % (1 << 64)


def _strata(values: list[Any] | None, rows: int) -> Items:
    """Numbered from 0."""
    if values is None or len(values) == rows == 0:
        return np.zeros(rows, np.int32)
    if len(values) != rows:
        raise ValueError(
            f"stratify must name a column, or have a value for each of {rows} rows; "
            f"got {len(values)}"
        )
    (keys := Keys()).add([values], [], None, 0)
    first = np.asarray(keys.numbers)
    strata: Items = (np.cumsum(first == np.arange(rows), dtype=np.int32) - 1)[first]
    return strata


def _warn_of_misses(
    names: list[str], shares: Floats, dealt: Items, strata: Items, largest: int
) -> None:
    rows, kinds = len(dealt), int(strata.max(initial=0)) + 1
    counts = np.bincount(strata * len(names) + dealt, minlength=kinds * len(names)).reshape(
        kinds, -1
    )
    sizes, misses = counts.sum(0), abs(counts.sum(0) - shares * rows)
    remedy = "A tighter threshold makes smaller groups."
    if largest > 1 and (misses.max() > max(TOLERANCE * rows, ROUNDING_ROWS) or not sizes.all()):
        worst = int(sizes.argmin() if not sizes.all() else misses.argmax())
        warn(
            f"a group of {largest:,} rows that match must stay together, so {names[worst]} has "
            f"{sizes[worst] / rows:.1%} of the rows and not {shares[worst]:.1%}. {remedy}"
        )
    elif rows and not sizes.all():
        warn(f"there are too few rows for these sizes, so {names[int(sizes.argmin())]} has none")
    elif lacking := int(
        ((counts == 0) & (np.outer(counts.sum(1), shares) >= ROUNDING_ROWS)).any(1).sum()
    ):
        warn(
            f"groups of rows that match keep {lacking:,} of the stratify values out of a part. "
            f"{remedy}"
        )
