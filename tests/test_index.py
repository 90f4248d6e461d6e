import pytest
from reference import answer
from spaces import METRICS, assert_sandwiched, blobs, case

import textdbscan as td


@pytest.mark.parametrize("metric", METRICS)
def test_one_net_serves_every_larger_eps(metric):
    for seed in range(6):
        rows, options = case(metric, seed)
        index = td.MetricIndex(rows, metric=options.pop("metric"), radius=options["eps"] / 2)
        for growth, rho in [(1, 1), (2, 0.5), (3, 2)]:
            setting = options | {"eps": options["eps"] * growth}
            if metric == "jaccard" and setting["eps"] > 1:
                continue  # no distance is that great
            labels = index.cluster(rho=rho, **setting).labels
            exact = assert_sandwiched(labels, rows, rho, setting | {"metric": metric})
            assert answer(index.cluster(**setting)) == answer(exact)


def test_the_net_is_not_paid_for_again():
    points, setting = blobs(0, 2000), {"eps": 0.4, "min_samples": 5}
    index = td.MetricIndex(points, metric="euclidean", radius=0.2, n_jobs=1)
    whole = td.cluster(
        points, metric="euclidean", algorithm="gonzalez", n_jobs=1, **setting
    ).stats.distance_calls
    assert index.cluster(**setting).stats.distance_calls == whole - index.stats.distance_calls


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"eps": 3}, "eps 3 is too small.* radius 2.* eps of 4 or more.* radius 1.5"),
        ({"eps": 4, "rho": 0.5}, "eps of 8 or more"),
        ({"eps": 4, "rho": 3}, "rho must be"),
        ({"similarity": 0.8}, "true metric"),
    ],
)
def test_a_setting_that_the_net_cannot_serve_is_refused(setting, message):
    with pytest.raises(ValueError, match=message):
        td.MetricIndex(["a", "b"], radius=2).cluster(**setting)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"radius": -1}, ValueError, "radius must be"),
        ({"radius": "1"}, TypeError, "radius must be"),
        ({"radius": 1, "eps": 2}, TypeError, "takes no eps"),
        ({"radius": 1, "metric": "osa"}, ValueError, "true metric"),
    ],
)
def test_a_wrong_index_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        td.MetricIndex(["a", "b"], **options)
