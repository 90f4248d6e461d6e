import json

import pytest

import textdbscan
from textdbscan.io.places import Source
from textdbscan.reports import save_report
from textdbscan.reports.model import ClusterReport
from textdbscan.reports.origin import Origin, SideOrigin


@pytest.fixture
def report_of(tmp_path):
    def report_of(texts, inputs=None, **options):
        result = textdbscan.cluster(texts, **options)
        origin = Origin(SideOrigin(inputs or [Source("a", 0, len(texts))]))
        save_report(ClusterReport(result, origin), tmp_path / "r.json")
        return json.loads((tmp_path / "r.json").read_bytes().decode())

    return report_of


def test_the_released_keys_and_their_meaning(report_of):
    inputs = [Source("a", 0, 3), Source("empty", 3, 0), Source("b", 3, 2)]
    report = report_of(["hallo", "", "Hello", "hello", "other"], inputs, normalize="case")
    run = report.pop("run")
    assert (run.pop("recall"), run.pop("recall_interval")) == (None, None)
    assert list(run) == ["algorithm", "exact", "distance_calls", "seconds"]
    keys = ["row", "input", "line", "core", "copy_of", "distance", "similarity", "texts"]
    lines = {"columns": [], "split": None, "reference": False}
    members = [
        (2, 0, 3, True, None, 0, 1.0, ["Hello"]),
        (0, 0, 1, True, None, 1, 0.8, ["hallo"]),
        (3, 2, 1, True, 2, 0, 1.0, ["hello"]),
    ]
    assert report == {
        "version": 1,
        "kind": "cluster",
        "textdbscan": textdbscan.__version__,
        "inputs": [
            {"name": "a", "first_row": 0, "rows": 3, **lines},
            {"name": "empty", "first_row": 3, "rows": 0, **lines},
            {"name": "b", "first_row": 3, "rows": 2, **lines},
        ],
        "settings": {
            "metric": "levenshtein",
            "similarity": 0.8,
            "eps": None,
            "min_samples": 2,
            "unit": "char",
            "normalize": ["case"],
            "truncate": None,
            "ngram": None,
            "rho": None,
        },
        "summary": {
            "rows": 5,
            "distinct": 3,
            "blank": 1,
            "clusters": 1,
            "clustered": 3,
            "noise": 2,
            "largest": 3,
        },
        "groups": [
            {
                "label": 0,
                "size": 3,
                "representative": 2,
                "members": [dict(zip(keys, member, strict=True)) for member in members],
            }
        ],
    }


def test_a_metric_without_similarity_reports_null(report_of):
    report = report_of(["0 0", "0 0.5"], metric="euclidean", eps=0.5, algorithm="approx", rho=1)
    member = report["groups"][0]["members"][1]
    assert (member["distance"], member["similarity"]) == (0.5, None)
    assert (report["settings"]["rho"], report["run"]["exact"]) == (1, False)


def test_any_text_comes_back_as_it_was(report_of):
    text = '"\\ \0 \x1b \u2028 \ud83d 語 🙂'
    assert report_of([text, text])["groups"][0]["members"][0]["texts"] == [text]


@pytest.mark.parametrize("texts", [[], [""], ["one", "another"]])
def test_a_run_without_clusters_has_no_groups(report_of, texts):
    report = report_of(texts)
    assert report["groups"] == []
    assert report["summary"]["noise"] == len(texts)


def test_thousands_of_groups_are_complete(report_of):
    groups = report_of([str(n) for n in range(2500)] * 2, eps=0)["groups"]
    rows = [[member["row"] for member in group["members"]] for group in groups]
    assert sorted(rows) == [[n, n + 2500] for n in range(2500)]
