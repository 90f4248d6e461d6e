import math

import numpy as np
import pyarrow as pa
import pytest
from reference import families
from spaces import blobs, moons

import textdbscan as td
from textdbscan.paper import batches

TEXTS = ["colour", "shape", None, "color", "colors"]


@pytest.mark.parametrize("source", [TEXTS, lambda: iter(TEXTS), pa.array(TEXTS), np.array(TEXTS)])
def test_a_source_is_iterable_or_a_function(source):
    model = td.cluster_stream(source, eps=1)
    assert list(model.labels()) == list(model.labels()) == [0, -1, -1, 0, 0]
    assert (model.stats.rows, model.stats.blank, model.stats.held) == (5, 1, 4)


def test_the_third_pass_waits_for_labels_and_agrees_with_cluster():
    points, passes = blobs(1, 10_000), []
    options = {"metric": "euclidean", "eps": 0.2, "min_samples": 30}
    model = td.cluster_stream(lambda: passes.append(1) or iter(points), **options)
    assert len(passes) == 2
    assert list(model.labels()) == td.cluster(points, algorithm="stream", **options).labels.tolist()
    assert len(passes) == 3


def test_what_is_held_hardly_grows_with_the_stream():
    few, many = (
        td.cluster_stream(moons(count)[0], metric="euclidean", eps=0.1, min_samples=10).stats.held
        for count in (10_000, 100_000)
    )
    assert many < 2 * few < 5000


@pytest.mark.usefixtures("corpora")  # it is as slow as the tests on them
def test_a_million_moon_points_hold_two_percent_at_most():
    model = td.cluster_stream(moons(1_000_000)[0], metric="euclidean", eps=0.1, min_samples=10)
    assert model.stats.held <= 20_000


def test_holding_most_rows_is_a_warning():
    with pytest.warns(UserWarning, match="holds .* of 1,500 rows.* filter"):
        td.cluster_stream(families(0, 1500, (20, 30)), eps=1)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (iter(TEXTS), "only once"),
        ("colour", "single string"),
        ({"text": TEXTS}, "a table"),
        (7, "iterated again"),
        (lambda: None, "must return an iterator"),
    ],
)
def test_a_wrong_source_is_refused(source, message):
    with pytest.raises(TypeError, match=message):
        td.cluster_stream(source, eps=1)


def test_a_source_that_runs_dry_is_refused():
    rows = iter(TEXTS)
    with pytest.raises(ValueError, match="gave 5 rows, and then 0"):
        td.cluster_stream(lambda: rows, eps=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"similarity": 0.8}, "true metric"),
        ({"eps": 1, "metric": "osa"}, "true metric"),
        ({"eps": 1, "rho": 0}, "rho must be"),
        ({"eps": 1, "algorithm": "brute"}, "use cluster"),
    ],
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        td.cluster_stream(TEXTS, **options)


@pytest.mark.parametrize(
    ("metric", "last", "message"),
    [
        ("euclidean", [1, 2, 3], "row 12 has 3 numbers, but row 0"),
        ("euclidean", [1, math.inf], "row 12 is"),
        (math.dist, [1, math.nan], "rows 0 and 12"),
    ],
)
def test_errors_name_rows_of_the_whole_stream(monkeypatch, metric, last, message):
    monkeypatch.setattr(batches, "BATCH", 4)
    with pytest.raises(ValueError, match=message):
        td.cluster_stream([(0, 0)] * 12 + [last], metric=metric, eps=1)
