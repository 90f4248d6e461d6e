"""Whether a sketch is worth its missed pairs, or the exact search is the quicker.

The costs are fixed numbers and the samples are evenly spaced, so the choice follows from the data
alone: it is the same on any processor and number of threads.
"""

import sys

from textdbscan.core.watch import Watch
from textdbscan.corpus.items import Corpus
from textdbscan.errors import LOGGER
from textdbscan.metrics.space import Space
from textdbscan.runtime.runner import Runner
from textdbscan.search.filter.joining import joined, tiles_cost
from textdbscan.search.filter.letters import band_cost
from textdbscan.search.filter.search import CostModel
from textdbscan.search.filter.tile import TILE_TEXTS
from textdbscan.search.recall import SAMPLES
from textdbscan.search.sinks import PairSink
from textdbscan.search.sketch import search as sketched
from textdbscan.search.tasks import Block, Task, classes

# Nanoseconds for each unit: of a text that is sketched, and of a pair that is verified.
SKETCHING, VERIFYING = 60, 1
LEAST_UNITS = 100  # a shorter text has as many bands, and costs as much
# A task's sample has an eighth of its queries and of its targets, up to these numbers.
MOST_QUERIES, MOST_TARGETS = 64, 256


def unless_slower(algorithm: str, corpus: Corpus, runner: Runner) -> str:
    """The algorithm to run: this one, unless it is a sketch that would gain nothing."""
    # A work folder of format 1 may hold half of a sketch, and must end with the same result.
    if algorithm != "sketch" or runner.format == 1:
        return algorithm
    if _sketch_pays(corpus, runner):
        return algorithm
    LOGGER.info("The exact search is quicker than the sketch on these rows, so it takes over.")
    return "filter"


def _sketch_pays(corpus: Corpus, runner: Runner) -> bool:
    space = corpus.space
    ours, theirs = (Block.of(side, space.sizes) for side in (corpus.items, corpus.reference_items))
    sides = [(ours, ours)] if corpus.reference_rows is None else [(ours, theirs), (theirs, ours)]
    every = (task for side in sides for task in classes(side, space)) if len(space) else ()
    tasks = [task.trimmed(slice(None)) for task in every if task.pairs]
    # Measuring its recall takes the exact search for a sample of the items.
    unsampled = 1 - sum(SAMPLES[:2]) / max(len(space), 1)
    sketching = SKETCHING * int(space.sizes.clip(LEAST_UNITS).sum())
    if sketching >= unsampled * VERIFYING * sum(task.cost for task in tasks):
        return False
    costs = list(runner.run_in_order(lambda task: _costs(space, task, runner.watch), tasks))
    runner.watch.total = runner.watch.done  # the samples have advanced it
    exact, verifying = map(sum, zip(*costs, strict=True))
    return bool(sketching + verifying < unsampled * exact)


def _costs(space: Space, task: Task, watch: Watch) -> tuple[float, float]:
    """Of the exact search, and of verifying what a sketch proposes in vain."""
    sizes = len(task.queries) // 8 + 1, len(task.targets) // 8 + 1
    sample = task.sample(min(sizes[0], MOST_QUERIES), min(sizes[1], MOST_TARGETS))
    if not sample.pairs:
        return 0, 0
    oracle, sink = space.oracle(watch), PairSink(sys.maxsize)
    sketched.search(oracle, sink, sample, space)
    matches, proposed = len(sink.pairs()) / sample.pairs, oracle.calls / sample.pairs
    verifying, tiles = task.cost * (proposed - matches) * VERIFYING, tiles_cost(task, space.grams())
    if join := joined(task, space, watch):
        return tiles * join.effort, verifying
    model = CostModel(oracle, task, space.grams())
    passed = model.rehearse(model.guess()).passed - matches
    third_pass = 2 * band_cost(model.size, model.edits) / TILE_TEXTS / task.weight
    return tiles + task.cost * min(max(passed, 0) * VERIFYING, third_pass), verifying
