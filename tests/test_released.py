"""What release 0.1.0 stored still opens. `released/write.py` tells how the files were made."""

import pickle
import shutil
import zlib
from pathlib import Path

import pytest
from reference import families
from released.write import BY_WORD, MODELS, TEXTS

import textdbscan as td

RELEASED = Path(__file__).with_name("released")


class PlainUnpickler(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("textdbscan") or name == "TextDBSCAN"
        return super().find_class(module, name)


@pytest.mark.parametrize("name", MODELS)
def test_a_fitted_pickle_predicts_and_is_plain_once_saved_again(name, tmp_path):
    options, rows, new = MODELS[name]
    old = pickle.loads((RELEASED / f"pickles/{name}.pickle").read_bytes())
    fresh = td.TextDBSCAN(**options).fit(rows)
    for model in (old, fresh):
        (tmp_path / "model").write_bytes(pickle.dumps(model))
        with (tmp_path / "model").open("rb") as file:
            again = PlainUnpickler(file).load()
        assert model.predict(new).tolist() == again.predict(new).tolist() == [0, 1, -1]
        assert again.get_params() == fresh.get_params()


def test_a_pickle_of_a_later_version_is_refused():
    with pytest.raises(ValueError, match="has version 99"):
        td.TextDBSCAN().__setstate__({"_version": 99})


@pytest.mark.parametrize(
    ("folder", "texts", "options", "labels"),
    [
        ("work_folder_1", ["colour", "color", "shape", "colors"], {"eps": 1}, [0, 0, -1, 0]),
        ("work_folder_1_by_word", TEXTS, BY_WORD, [0, 1, 0, 1, -1, -1]),
    ],
)
def test_a_work_folder_resumes_with_nothing_left_to_do(folder, texts, options, labels, tmp_path):
    shutil.copytree(RELEASED / folder, tmp_path / "work")
    result = td.cluster(texts, work_dir=tmp_path / "work", **options)
    assert (result.labels.tolist(), result.stats.distance_calls) == (labels, 0)


def test_half_a_sketch_ends_with_the_pairs_that_the_release_found(tmp_path, always_sketch):
    """The folder is that of this call by the release, less two of its three records."""
    shutil.copytree(RELEASED / "work_folder_1_sketch", tmp_path / "work")
    texts = families(0, 300, (270, 400))
    pairs = td.find_pairs(texts, algorithm="sketch", work_dir=tmp_path / "work")
    assert (len(pairs), zlib.crc32(pairs.left.tobytes() + pairs.right.tobytes())) == (
        233,
        1424876196,
    )
    assert pairs.stats.recall == pytest.approx(0.99464, abs=1e-5)
    assert len(list((tmp_path / "work/units").iterdir())) == 3
    assert len(td.find_pairs(texts, algorithm="sketch")) != 233
