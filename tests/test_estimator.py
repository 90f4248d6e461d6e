import pickle
import threading
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import sklearn
from reference import families, gaps
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import check_estimator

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
    with pytest.raises(NotFittedError, match="call fit first"):
        td.TextDBSCAN().predict(["a"])
    with pytest.raises(ValueError, match="'radius' is no parameter"):
        td.TextDBSCAN().set_params(radius=1)


def test_a_frame_is_read_by_its_columns():
    frame = pd.DataFrame({"q": ["cat", "dog", "cut", "cot"], "a": ["one", "one", "one", "two"]})
    picked = make_pipeline(ColumnTransformer([("q", "passthrough", ["q"])]), td.TextDBSCAN(eps=1))
    assert picked.fit_predict(frame).tolist() == picked.predict(frame).tolist() == [0, -1, 0, 0]
    model = td.TextDBSCAN(eps=1).fit(frame)
    assert model.labels_.tolist() == model.predict(frame).tolist() == [0, -1, 0, -1]
    with pytest.raises(ValueError, match="fit had"):
        model.predict(frame[["a", "q"]])
    points = pd.DataFrame({"x": [0, 0, 5], "y": [0, 0.1, 5]})
    assert td.TextDBSCAN(metric="euclidean", eps=1).fit_predict(points).tolist() == [0, 0, -1]


def test_predict_reads_rows_as_fit_did():
    model = td.TextDBSCAN(eps=0, min_samples=2).fit([["cat"], ["cat"], ["a", "b"]])
    assert model.predict([["cat"], ["cut"]]).tolist() == [0, -1]


def test_later_changes_to_the_rows_do_not_reach_the_model():
    points = np.array([[0, 0], [0, 0.1]])
    model = td.TextDBSCAN(metric="euclidean", eps=1, n_jobs=-2).fit(points)
    points += 100
    assert model.predict([[0, 0], [100, 100]]).tolist() == [0, -1]


def test_a_client_is_shared_by_clones_and_left_out_of_pickles():
    model = td.TextDBSCAN(client=SimpleNamespace(connection=threading.Lock()))
    assert clone(model).client is model.client
    assert pickle.loads(pickle.dumps(model)).client is None


def test_weights_are_routed_to_fit():
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = clone(make_pipeline(td.TextDBSCAN().set_fit_request(sample_weight=True)))
        assert pipeline.fit_predict(["a", "b"], sample_weight=[1, 2]).tolist() == [-1, 0]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"metric": "euclidean", "eps": 0.5}])
def test_the_checks_of_scikit_learn_pass(options):
    beside_the_point = {
        "check_estimators_empty_data_messages": "no rows give no labels",
        "check_sample_weight_equivalence_on_dense_data": "a weight is a count, from 1",
        "check_fit1d": "a list of rows has one dimension",
        "check_fit2d_predict1d": "likewise",
    }
    if not options:  # rows of tokens may be of any kind and length
        beside_the_point |= dict.fromkeys(
            ["check_complex_data", "check_n_features_in_after_fitting"],
            "tokens",
        )
    results = check_estimator(td.TextDBSCAN(**options), expected_failed_checks=beside_the_point)
    assert sum(result["status"] == "passed" for result in results) >= 38
