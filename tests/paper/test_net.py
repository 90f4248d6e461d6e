import numpy as np
import pytest
from spaces import blobs

from textdbscan.corpus.items import Corpus
from textdbscan.options import check_options
from textdbscan.paper.cover_tree import CoverTree
from textdbscan.paper.net import cover_tree_level, radius_guided_gonzalez
from textdbscan.paper.space import MetricSpace


@pytest.fixture(params=range(4))
def plane(request):
    """The space of seeded points, their items, and the distance of every pair."""
    points = blobs(request.param, 700) + np.random.default_rng(0).normal(0, 0.02, (700, 2))
    options = check_options(metric="euclidean", eps=1, n_jobs=request.param + 1)
    with options.runner() as runner:
        corpus = Corpus.build(runner, [list(points)], options)
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        yield MetricSpace(corpus.space, runner), corpus.items, distances


@pytest.mark.parametrize("radius", [0.05, 0.4])
def test_rounds_choose_the_centers_of_plain_gonzalez(plane, radius):
    space, items, distances = plane
    centers, offsets = [0], distances[0]
    while offsets.max() > radius:
        centers.append(offsets.argmax())
        offsets = np.minimum(offsets, distances[centers[-1]])
    net = radius_guided_gonzalez(space, items, radius)
    assert net.centers.tolist() == np.array(centers)[distances[centers].argmin(0)].tolist()
    assert net.offsets == pytest.approx(offsets)


@pytest.mark.parametrize("radius", [0, 0.05, 0.4])
def test_a_level_of_the_cover_tree_is_a_net(plane, radius):
    space, items, distances = plane
    net = cover_tree_level(space, items, radius)
    centers = items[net.is_center]
    assert net.offsets == pytest.approx(distances[items, net.centers])
    assert net.offsets.max() <= radius
    assert (
        distances[np.ix_(centers, centers)][np.triu_indices(len(centers), 1)].min() > 0.999 * radius
    )


@pytest.mark.parametrize("batch", [1, 100])
def test_a_cover_tree_nests_covers_and_separates(plane, batch):
    space, items, distances = plane
    tree, oracle = CoverTree(), space.run_one(lambda oracle: oracle)
    nodes, offsets = np.zeros_like(items), np.zeros(len(items))
    for part in items.reshape(-1, batch):
        tree.locate(oracle, part, nodes, offsets)
        tree.extend(oracle, part, nodes, offsets)
    held, parents, scales = map(np.array, zip(*tree.structure, strict=True))
    assert held.tolist() == items.tolist()
    assert (scales[parents[1:]] >= 2 * scales[1:]).all()
    assert (distances[items[1:], parents[1:]] <= 2 * scales[1:]).all()
    assert (distances > np.minimum.outer(scales, scales))[np.triu_indices(len(items), 1)].all()
