"""Writes what this folder holds. It was run once, in this folder, by release 0.1.0 (cd7ce52)."""

import math
import pickle
from pathlib import Path

from rapidfuzz import fuzz, utils
from rapidfuzz.distance import Prefix

import textdbscan as td

TEXTS = [
    "please reset my password for me",
    "where is the order that I placed",
    "please reset my pasword for me",
    "Where is the order that I place",
    "a line like no other",
    None,
]
NEW = ["please reset my password for us", "where is the order that we placed", "unheard of"]
POINTS, NEW_POINTS = [[0, 0], [5, 5], [0, 1], [5, 6], [9, 0], None], [[1, 0], [5, 7], [20, 20]]

MODELS = {
    "levenshtein": ({}, TEXTS, NEW),
    "by_word": ({"unit": "word", "normalize": "case", "eps": 1}, TEXTS, NEW),
    "weights": ({"metric_params": {"weights": (2, 2, 3)}, "truncate": 30}, TEXTS, NEW),
    "damerau": ({"metric": "damerau", "eps": 3}, TEXTS, NEW),
    "jaro": ({"metric": "jaro", "similarity": 0.85}, TEXTS, NEW),
    "jaccard": ({"metric": "jaccard", "similarity": 0.6}, TEXTS, NEW),
    "scorer": ({"metric": fuzz.token_sort_ratio, "similarity": 0.7}, TEXTS, NEW),
    "whole_scorer": (
        {
            "metric": Prefix.distance,
            "eps": 16,
            "metric_params": {"processor": utils.default_process},
        },
        TEXTS,
        NEW,
    ),
    "euclidean": ({"metric": "euclidean", "eps": 1}, POINTS, NEW_POINTS),
    "function": ({"metric": math.dist, "eps": 1}, POINTS, NEW_POINTS),
}
BY_WORD = {"unit": "word", "normalize": "all", "similarity": 0.8}

if __name__ == "__main__":
    Path("pickles").mkdir()
    for name, (options, rows, new) in MODELS.items():
        model = td.TextDBSCAN(**options).fit(rows)
        assert model.predict(new).tolist() == [0, 1, -1], name
        Path(f"pickles/{name}.pickle").write_bytes(pickle.dumps(model))
    td.cluster(TEXTS, work_dir="work_folder_1_by_word", **BY_WORD)
