import pytest
from reference import answer
from spaces import METRICS, assert_sandwiched, blobs, case

import textdbscan as td
from textdbscan.paper import batches

pytestmark = pytest.mark.parametrize("algorithm", ["approx", "stream"])


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 20)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.sampled
def test_labels_are_sandwiched(algorithm, metric):
    for seed in range(20):
        (rows, options), rho = case(metric, seed), [0.1, 0.5, 1, 2][seed % 4]
        result = td.cluster(rows, algorithm=algorithm, rho=rho, **options)
        exact = assert_sandwiched(result.labels, rows, rho, options)
        assert exact.core[result.core].all()
        assert all(result.core[cluster.representative] for cluster in result.clusters)
        assert (result.stats.algorithm, result.stats.exact) == (algorithm, False)


@pytest.mark.parametrize("reverse", [False, True])
def test_sorted_rows_are_sandwiched(algorithm, reverse):
    rows = sorted(blobs(3, 800).tolist(), reverse=reverse)
    options = {"metric": "euclidean", "eps": 0.3, "min_samples": 12}
    assert_sandwiched(td.cluster(rows, algorithm=algorithm, **options).labels, rows, 0.5, options)


def test_threads_change_nothing(algorithm):
    options = {"metric": "euclidean", "eps": 0.3, "min_samples": 12, "algorithm": algorithm}
    one, many = (td.cluster(blobs(5, 3000), n_jobs=jobs, rho=1, **options) for jobs in (1, 5))
    assert answer(one) == answer(many)
