import textdbscan
from textdbscan.io.places import Source
from textdbscan.reports.model import ClusterReport
from textdbscan.reports.origin import Origin, SideOrigin
from textdbscan.reports.overview import Bar, Call, Overview

CHAIN = ["a" * (10 - edits) + "b" * edits for edits in (0, 0, 2, 4, 6)]
TEXTS = ["0123456789", "012345678x", *CHAIN, "alone"]


def overview_of(texts, **options):
    origin = Origin(SideOrigin([Source("a", 0, len(texts))]))
    return Overview.of(ClusterReport(textdbscan.cluster(texts, **options), origin))


def test_rows_are_counted_by_their_similarity_to_the_representative():
    assert overview_of(TEXTS).closeness_histogram == [
        Bar("identical", 1),
        Bar("0.95–1", 0),
        Bar("0.9–0.95", 1),
        Bar("0.85–0.9", 0),
        Bar("0.8–0.85", 1),
        Bar("0.6–0.8", 1, beyond=True),
        Bar("below 0.6", 1, beyond=True),
    ]


def test_edits_are_counted_in_whole_numbers():
    bars = overview_of(TEXTS, eps=2).closeness_histogram
    assert [bar.label for bar in bars] == ["identical", "1", "2", "3–4", "over 4"]
    assert [bar.value for bar in bars] == [1] * 5


def test_sizes_chains_and_closest_calls():
    overview = overview_of(TEXTS)
    assert overview.size_histogram == [Bar("2", 1), Bar("3", 0), Bar("4", 0), Bar("5–9", 1)]
    assert overview.chains == [1]
    assert overview.closest_calls == [Call(1, 2, 4, 2, 0.8), Call(0, 0, 1, 1, 0.9)]


def test_no_clusters_leave_nothing_to_say():
    overview = overview_of(["one", "another"])
    assert overview.size_histogram == overview.chains == overview.closest_calls == []
