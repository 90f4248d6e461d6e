import pickle

import numpy as np
import pytest
from reference import families, gaps
from sklearn.base import clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import textdbscan as td


def test_predict_treats_a_new_row_as_a_border_row():
    texts = families(4, 1600, (4, 14))
    old, new = texts[::2], texts[1::2]
    model = pickle.loads(pickle.dumps(td.TextDBSCAN(min_samples=3).fit(old)))
    to_core = gaps(texts)[1::2, ::2][:, model.core_sample_indices_]
    nearest = model.labels_[model.core_sample_indices_[to_core.argmin(1)]]
    assert model.predict(new).tolist() == np.where(to_core.min(1) < np.inf, nearest, -1).tolist()


def test_predict_without_core_rows_gives_noise():
    assert td.TextDBSCAN().fit(["a"]).predict(["a", None]).tolist() == [-1, -1]


def test_works_with_clone_and_pipeline():
    lower = FunctionTransformer(lambda texts: [text.lower() for text in texts])
    pipeline = clone(make_pipeline(lower, td.TextDBSCAN(eps=0)))
    pipeline.set_params(textdbscan__eps=1)
    assert pipeline.fit_predict(["CAT", "dog", "cut"]).tolist() == [0, -1, 0]
    assert pipeline.predict(["COT", "bird"]).tolist() == [0, -1]
    assert repr(pipeline[-1]) == "TextDBSCAN(eps=1)"


def test_misuse_is_explained():
    with pytest.raises(ValueError, match="call fit first"):
        td.TextDBSCAN().predict(["a"])
    with pytest.raises(ValueError, match="'radius' is no parameter"):
        td.TextDBSCAN().set_params(radius=1)
