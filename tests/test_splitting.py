import random

import numpy as np
import pytest
from reference import families, gaps

import textdbscan as td

SIZES = {"train": 0.7, "dev": 0.1, "test": 0.2}


def part_of_rows(parts):
    return np.array(parts.to_arrow()["part"].to_pylist())


def rows_in_groups(*sizes):
    return [chr(0x4E00 + group) * 5 for group, size in enumerate(sizes) for _ in range(size)]


@pytest.mark.parametrize("seed", range(4))
def test_no_match_crosses_the_parts_and_each_stratum_gets_its_shares(seed):
    texts = [*families(seed, 1200, (8, 30), change=0.4), "", None]
    strata = np.array(random.Random(seed).choices("abcdef", [9, 5, 3, 2, 1, 1], k=len(texts)))
    parts = td.split(texts, sizes=SIZES, seed=seed, stratify=strata)
    assert sorted(np.concatenate(list(parts.values()))) == list(range(len(texts)))
    names, (left, right) = part_of_rows(parts), np.nonzero(np.isfinite(gaps(texts)))
    assert (names[left] == names[right]).all()
    for name, share in SIZES.items():
        assert abs(len(parts[name]) - share * len(texts)) <= 2
        for stratum in "abcdef":
            own = names[strata == stratum]
            assert abs((own == name).sum() - share * len(own)) <= 3


def test_the_seed_alone_decides():
    texts = families(0, 300, (8, 30))
    one, same, other = (
        td.split(texts, seed=s, n_jobs=n)["test"].tolist() for s, n in [(1, 1), (1, 3), (2, 1)]
    )
    assert one == same != other


def test_groups_of_every_size_reach_every_part():
    texts = rows_in_groups(*[5] * 100, *[1] * 500)
    assert np.count_nonzero(td.split(texts)["test"] < 500) == 100


def test_large_groups_are_swapped_until_the_sizes_fit():
    parts = td.split(rows_in_groups(40, 30, 30), sizes={"a": 0.6, "b": 0.4})
    assert parts["b"].tolist() == list(range(40))


def test_strata_of_one_row_each_leave_the_sizes_right():
    assert len(td.split(rows_in_groups(*[1] * 200), stratify=range(200))["test"]) in (39, 40, 41)


def test_a_column_stratifies_rows_that_are_read_once():
    records = ({"t": text, "label": at % 2} for at, text in enumerate(rows_in_groups(*[1] * 40)))
    assert np.bincount(td.split(records, column="t", stratify="label")["test"] % 2).tolist() == [
        4,
        4,
    ]


def test_a_group_that_spoils_the_shares_is_a_warning():
    with pytest.warns(
        UserWarning, match="a group of 90 rows .* so train has 90.0%|so test has 10.0%"
    ):
        assert len(td.split(rows_in_groups(90, *[1] * 10))["test"]) == 10
    with pytest.warns(UserWarning, match="keep 1 of the stratify values out"):
        td.split(rows_in_groups(20, *[1] * 180), stratify=[0] * 20 + [1] * 180)
    assert [len(rows) for rows in td.split([]).values()] == [0, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sizes": {"a": 0.5, "b": 0.4}}, "add up to 0.9"),
        ({"sizes": {"a": 1.5, "b": -0.5}}, "above 0"),
        ({"sizes": [0.8, 0.2]}, "map names to shares"),
        ({"stratify": [1]}, "each of 2 rows"),
        ({"stratify": "label"}, "texts is no table"),
        ({"algorithm": "sketch"}, "would leak"),
        ({"seed": 0.5}, "whole number"),
    ],
)
def test_wrong_arguments_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        td.split(["a", "b"], **options)


def test_banking77(corpora):
    file = corpora / "published/banking77_train.csv"
    texts, labels = td.load(file), np.array(td.load(file, column="category"))
    parts = td.split(texts, sizes={"train": 0.9, "test": 0.1}, stratify=labels)
    pairs, names = td.find_pairs(texts), part_of_rows(parts)
    assert (names[pairs.left] == names[pairs.right]).all()
    assert abs(len(parts["test"]) / len(texts) - 0.1) < 0.005
    assert len(set(labels[parts["train"]])) == len(set(labels[parts["test"]])) == 77
