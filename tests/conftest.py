import os
import random
import zlib
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from textdbscan.core import kernels
from textdbscan.search import hand_over
from textdbscan.search.filter import joining
from textdbscan.search.filter.search import CostModel, Shape

pytest.register_assert_rewrite("option_pairs")

# The same examples on every run, and no verdict that depends on the machine's load.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    if not os.environ.get("TEXTDBSCAN_EVERY_CASE"):
        sampled = (item for item in items if item.get_closest_marker("sampled"))
        left_out = {item for item in sampled if zlib.crc32(item.name.encode()) % 3}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


@pytest.fixture
def corpora():
    """The folder of big corpora, which are other people's data and not part of the project."""
    folder = os.environ.get("TEXTDBSCAN_CORPORA")
    if not folder:
        pytest.skip("TEXTDBSCAN_CORPORA is not set")
    return Path(folder)


@pytest.fixture(scope="module")
def client():
    from clusters import local_cluster  # Dask is slow to import
    from distributed import Client

    with local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(params=kernels.vector_widths())
def vector_width(request):
    kernels.use_vector_width(request.param)
    yield
    kernels.use_vector_width(kernels.vector_widths()[-1])


@pytest.fixture
def always_sketch(monkeypatch):
    """At the sizes of tests, a sketch would hand over to the exact search."""
    monkeypatch.setattr(hand_over, "_sketch_pays", lambda corpus, runner: True)


@pytest.fixture
def always_join(monkeypatch):
    """The segment join wherever the queries have room for segments. Gives the tasks that it ran."""
    search, tasks = joining.search, []

    def noted(oracle, sink, task, space):
        tasks.append(task)
        search(oracle, sink, task, space)

    monkeypatch.setattr(joining, "search", noted)
    monkeypatch.setattr(joining, "SAMPLE_SHARE", 1)
    monkeypatch.setattr(joining, "MOST_SAMPLED", 200)
    for name in ("TILE_UNIT", "INDEX_UNIT"):
        monkeypatch.setattr(joining, name, 1e7)
    return tasks


@pytest.fixture
def any_shape(monkeypatch, request):
    """Every unit is filtered, in a shape drawn at random: the answer must not depend on it."""
    rng = random.Random(request.node.name)

    def rehearse_any(model, guess):
        gram, span = (1, 1) if model.grams.is_set else (rng.randint(1, 4), rng.randint(1, 6))
        trial = model.rehearse(Shape(gram, span, rng.randint(8, 14)))
        return trial._replace(crowd=rng.choice([1, 2, 3]))

    monkeypatch.setattr(CostModel, "improve", rehearse_any)
    monkeypatch.setattr(CostModel, "filling", lambda model, shape: 0)
    return rng
