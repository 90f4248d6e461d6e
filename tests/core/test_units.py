from collections import Counter

import numpy as np
import pytest

from textdbscan.core import units


@pytest.mark.parametrize("seed", range(20))
def test_every_pair_of_fitting_sizes_is_in_one_unit(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(units, "LEAST_PAIRS", 3)
    sizes = rng.integers(0, rng.integers(1, 40), 120, np.int32)
    left, right = np.split(rng.permutation(120).astype(np.int32), [rng.integers(0, 120)])
    one, other = units.Block.of(left, sizes), units.Block.of(right, sizes)
    sides = [(one, one), (one, other), (other, one)]
    found = Counter(
        frozenset([query, target])
        for unit in units.cut(sides, lambda s: s - 3, seed + 1, int(rng.integers(2, 90)))
        for query, low, high in zip(unit.queries.items, unit.low, unit.high, strict=True)
        for target in unit.targets.items[low:high]
    )
    fitting = [(a, b) for a in left for b in range(120) if a != b and abs(sizes[a] - sizes[b]) <= 3]
    assert found == Counter(set(map(frozenset, fitting)))
