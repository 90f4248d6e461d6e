from collections import Counter
from dataclasses import replace
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from textdbscan.search import tasks


@pytest.mark.parametrize("seed", range(20))
def test_every_pair_of_fitting_sizes_is_in_one_task(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(tasks, "LEAST_PAIRS", 3)
    sizes = rng.integers(0, rng.integers(1, 40), 120, np.int32)
    left, right = np.split(rng.permutation(120).astype(np.int32), [rng.integers(0, 120)])
    one, other = tasks.Block.of(left, sizes), tasks.Block.of(right, sizes)
    sides = [(one, one), (one, other), (other, one)]
    keys = rng.integers(0, seed, 120, np.int32) if seed % 2 else None
    space = SimpleNamespace(smallest=lambda sizes: sizes - 3, keys=keys)
    limits = [tasks.Limits(seed + 1, int(rng.integers(2, 90)), seed % 3 + 1) for _ in range(2)]

    def as_joins(own):
        return [replace(task, rounds=range(5)) if rng.random() < 0.5 else None for task in own]

    classes = [task for side in sides for task in tasks.classes(side, space, as_joins)]
    found = Counter(
        (frozenset([query, target]), number)
        for task in tasks.cut(classes, *limits)
        for number in task.rounds or range(5)
        for query, low, high in zip(task.queries.items, task.low, task.high, strict=True)
        for target in task.targets.items[low:high]
    )
    fitting = [(a, b) for a in left for b in range(120) if a != b and abs(sizes[a] - sizes[b]) <= 3]
    fitting = [(a, b) for a, b in fitting if keys is None or keys[a] == keys[b]]
    assert found == Counter(product(set(map(frozenset, fitting)), range(5)))
