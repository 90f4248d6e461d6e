"""What callers really hold their rows in, and give as a metric."""

import os
import random
import subprocess
import sys
from functools import partial
from pathlib import Path

import datasets
import numpy as np
import pandas as pd
import polars as pl
import pytest
from rapidfuzz import fuzz
from rapidfuzz.distance import Jaro, Levenshtein

import textdbscan as td

TEXTS = ["reset my password", "track my order", None, "reset my pasword"]
FRAME = pd.DataFrame({"text": TEXTS})


@pytest.mark.parametrize("rows", [FRAME[["text"]].values, [(text,) for text in TEXTS]])
def test_rows_of_one_string_each_are_those_strings(rows, tmp_path):
    for work_dir in (None, tmp_path):
        assert td.deduplicate(rows, eps=1, work_dir=work_dir).removed.tolist() == [3]
    assert td.deduplicate(TEXTS, against=rows[:1]).removed.tolist() == [0, 3]
    assert list(td.cluster_stream(rows, eps=1).labels()) == [0, -1, -1, 0]
    assert td.MetricIndex(rows, radius=0.5).cluster(eps=1).labels.tolist() == [0, -1, -1, 0]


def test_one_longer_row_makes_them_all_tokens():
    assert td.find_pairs([["colour"], ["shape"], ["a", "b", "c"]], eps=1).right.tolist() == [1]


def test_a_matrix_that_is_taken_for_tokens_is_a_warning():
    with pytest.warns(UserWarning, match='metric="euclidean"'):
        td.TextDBSCAN(eps=2).fit_predict(np.array([[0.5, 1], [90, 100]]))
    with pytest.warns(UserWarning, match="several texts"):
        td.deduplicate(FRAME.assign(more="x").dropna().values)


def test_a_warning_names_the_callers_line():
    with pytest.warns(UserWarning, match="no text to compare") as heard:
        td.deduplicate(TEXTS, against=[None])
    assert heard[0].filename == __file__


@pytest.mark.parametrize("name", ["test.csv", Path("test.csv")])
def test_the_name_of_a_file_is_no_reference(name):
    with pytest.raises(TypeError, match=r"td\.load"):
        td.deduplicate(TEXTS, against=name)


def test_a_string_is_no_flag():
    with pytest.raises(TypeError, match="True or False"):
        td.deduplicate(TEXTS, transitive="false")


@pytest.mark.parametrize("format", [None, "numpy", "arrow", "pandas"])
@pytest.mark.parametrize("on_disk", [False, True])
def test_a_streamed_data_set_is_read_in_one_pass(format, on_disk, tmp_path):
    once = iter(random.Random(0).sample(range(5000), 5000))
    rows = datasets.IterableDataset.from_generator(
        lambda: ({"q": str(n), "a": f"a{n}"} for n in once)
    )
    work_dir = tmp_path if on_disk else None
    result = td.deduplicate(rows.with_format(format), column=["q", "a"], eps=0, work_dir=work_dir)
    questions, answers = ([column[row] for row in result.kept] for column in result.corpus.columns)
    assert len(questions) == 5000
    assert answers == [f"a{question}" for question in questions]


def test_a_lazy_frame_is_collected_and_splits_are_refused(tmp_path):
    lazy = pl.LazyFrame({"text": TEXTS, "m": [{"body": text} for text in TEXTS]})
    assert td.deduplicate(lazy, column="m.body").removed.tolist() == [3]
    assert td.deduplicate(lazy, column="text", work_dir=tmp_path).removed.tolist() == [3]
    with pytest.raises(ValueError, match=r"no row has 'm\.bdy'"):
        td.deduplicate(lazy, column="m.bdy")
    splits = datasets.DatasetDict(train=datasets.Dataset.from_dict({"text": TEXTS}))
    for column in (None, "text"):
        with pytest.raises(TypeError, match=r"pick a split, as in data\['train'\]"):
            td.deduplicate(splits, column=column)


@pytest.mark.parametrize(
    "scorer", [fuzz.token_sort_ratio, fuzz.partial_token_set_ratio, fuzz.WRatio]
)
def test_a_scorer_that_splits_words_takes_no_tokens(scorer):
    for rows, options in [
        (["a b"], {"unit": "word"}),
        ([["a", "b"]], {}),
        (["a b"], {"metric_params": {"processor": str.split}}),
    ]:
        with pytest.raises(ValueError, match="splits words itself"):
            td.deduplicate(rows, metric=scorer, **options)


@pytest.mark.parametrize(
    "metric", ["jaccard", fuzz.ratio, Jaro.distance, Levenshtein.normalized_distance]
)
def test_eps_beyond_every_distance_is_refused(metric):
    with pytest.raises(ValueError, match="at most 1"):
        td.cluster(TEXTS, metric=metric, eps=2)


@pytest.mark.parametrize("threshold", [{}, {"eps": 0.2}])
def test_a_partial_scorer_is_the_scorer_with_its_keywords(threshold):
    metric = partial(fuzz.ratio, processor=str.lower)
    assert td.deduplicate(
        ["HELLO", "other", "hello"], metric=metric, **threshold
    ).removed.tolist() == [2]


def test_a_function_that_is_a_score_is_a_warning():
    options = {"metric": lambda a, b: fuzz.ratio(a, b), "eps": 10}
    for function in (td.cluster, td.deduplicate, td.find_pairs, td.cluster_stream):
        with pytest.warns(UserWarning, match="gives 100 for a row and itself"):
            function(TEXTS, **options)


@pytest.mark.parametrize(
    ("rows", "processor"),
    [
        (["a b", "a c d", "b"], str.split),
        (["ab.", "ab", ".ab."], lambda text: text.replace(".", " ")),
        ([["b", "a"], ["a", "b"], ["c", "a", "x"]], sorted),
        ([(1, "ab"), (2, "ac"), (3, "x")], lambda row: row[1]),
        (["ab", "é", "b"], str.encode),
    ],
)
def test_a_processor_gives_what_it_gives_in_rapidfuzz(rows, processor):
    found = td.find_pairs(
        rows, metric=Levenshtein.distance, metric_params={"processor": processor}, eps=9
    )
    pairs = [(rows[a], rows[b]) for a, b in [(0, 1), (0, 2), (1, 2)]]
    assert found.distance.tolist() == [
        Levenshtein.distance(*pair, processor=processor) for pair in pairs
    ]


def test_rows_of_which_a_processor_leaves_nothing_are_no_copies():
    params = {"processor": lambda text: text.strip("?!")}
    with pytest.warns(UserWarning, match="leaves nothing"):
        assert td.deduplicate(["??", "!!"], metric_params=params).kept.tolist() == [0, 1]


def test_the_compiled_rapidfuzz_is_asked_for():
    command = [sys.executable, "-m", "textdbscan", "dedup", __file__]
    environment = os.environ | {"RAPIDFUZZ_IMPLEMENTATION": "python"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.stderr.startswith("error: levenshtein needs the compiled rapidfuzz")
