import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from reference import answer, dbscan, families, gaps

import textdbscan as td


def are_copies(a, b, **options):
    return td.cluster([a, b], eps=0, **options).labels.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("step", "a", "b"),
    [
        ("unicode", "ﬁne ２", "fine 2"),
        ("case", "Straße", "STRASSE"),
        ("accents", "très cafe\u0301", "tres cafe"),
        ("punctuation", "don't — «stop»。", "dont  stop"),
        ("digits", "port 8080, try ٣", "port 1, try 22"),
        ("space", " a \t b\n", "a b"),
        ("order", "b a c", "c b a"),
        ("all", "  Très,  ＢＩＥＮ!", "tres bien"),
        ("order,case", "B a", "A b"),
    ],
)
def test_normalising_ignores_just_what_was_named(step, a, b):
    assert are_copies(a, b, normalize=step)
    assert not are_copies(a, b)


@pytest.mark.parametrize(
    ("a", "b"), [("कि", "क"), ("が", "か"), ("a 1", "a 2"), ("a b", "b a"), ("?!", "...")]
)
def test_normalising_all_keeps_what_carries_meaning(a, b):
    assert not are_copies(a, b, normalize="all")
    assert are_copies(a, a, normalize="all")


def test_truncating_counts_units():
    assert are_copies("abc中", "abcd", truncate=3)
    assert are_copies("one two x", "one  two y", truncate=2, unit="word")
    assert are_copies([1, 2, 3], (1, 2, 4), truncate=2)
    assert not are_copies("abc中", "abcd", truncate=4)


def test_words_and_tokens_are_compared_like_characters():
    texts = [text.replace(" ", "_") for text in families(3, 700, (3, 30))]
    expected = dbscan(gaps(texts), 3)
    words = ["  ".join(2 * letter for letter in text) for text in texts]
    ids = [np.array([ord(letter) << 40 for letter in text]) for text in texts]
    assert answer(td.cluster(words, unit="word", min_samples=3)) == expected
    assert answer(td.cluster(ids, min_samples=3)) == expected


def test_tokens_with_equal_hashes_stay_apart():
    assert hash(-1) == hash(-2)
    assert not are_copies([-1], [-2])


@pytest.mark.parametrize(
    "container",
    [
        iter,
        tuple,
        np.array,
        pd.Series,
        lambda rows: pd.Series(rows, dtype="string", index=[7, 5, 3]),
        pl.Series,
        pa.array,
        lambda rows: pa.chunked_array([rows[:1], rows[1:]]),
    ],
)
def test_any_iterable_holds_rows(container):
    assert td.cluster(container(["abcde", None, "abcdx"])).labels.tolist() == [0, -1, 0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("one text", "single string 'one text'"),
        (7, "got int 7"),
        (["a", 42], "row 1 is int 42; a row must be a string"),
        ([b"a"], "row 0 is bytes"),
        ([[1], [[2]]], "row 1 .* hashable"),
        (["a", [1]], "row 1 is list .* row 0 is a string"),
        (pd.DataFrame({"text": ["a"]}), "a table"),
        ({"text": ["a"]}, "a table"),
    ],
)
def test_rows_of_the_wrong_type_are_named(rows, message):
    with pytest.raises(TypeError, match=message):
        td.cluster(rows)


def test_a_masked_cell_is_blank_also_when_rows_are_read_one_by_one():
    texts = np.ma.array(["color", "color", "colour"], mask=[False, True, False])
    assert list(td.cluster_stream(texts, eps=1).labels()) == [0, -1, 0]
