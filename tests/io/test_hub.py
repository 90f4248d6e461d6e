"""The real `datasets` library, offline, on local copies of the hub's layout."""

import re
from pathlib import Path

import datasets
import huggingface_hub
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import run

from textdbscan import InputError, load
from textdbscan.io.inputs import ReadOptions, open_inputs
from textdbscan.io.writing import write_rows

CARD = """---
configs:
- config_name: mrpc
  data_files:
  - {split: train, path: mrpc/train-*}
  - {split: test, path: mrpc/test-*}
---
"""


@pytest.fixture(autouse=True)
def _offline_hub(_in_empty_folder, tmp_path, monkeypatch):
    # Both libraries read HF_HUB_OFFLINE and HF_HOME on import, so their settings are changed.
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_OFFLINE", True)
    monkeypatch.setattr(datasets.config, "HF_HUB_OFFLINE", True)
    monkeypatch.setattr(datasets.config, "HF_DATASETS_CACHE", tmp_path / "cache")
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
    monkeypatch.setattr("socket.getaddrinfo", lambda *_, **__: pytest.fail("asked the network"))
    Path("nyu-mll/glue/mrpc").mkdir(parents=True)
    Path("nyu-mll/glue/README.md").write_text(CARD)
    for split in ("train", "test"):
        table = pa.table({"sentence1": [split, "a"], "sentence2": ["b", "c"], "idx": [0, 1]})
        pq.write_table(table, f"nyu-mll/glue/mrpc/{split}-00000-of-00001.parquet")


def test_short_and_full_names_load_in_silence(capfd):
    assert load("hf:mrpc") == ["train", "a"]
    assert load("hf:nyu-mll/glue/mrpc:test", column="sentence1") == ["test", "a"]
    assert capfd.readouterr() == ("", "")


def test_removing_compares_both_sentences_and_keeps_every_column():
    with open_inputs(["hf:mrpc:test"], ReadOptions(), pytest.fail, removing=True) as inputs:
        assert inputs.read() == [["test", "a"], ["b", "c"]]
        assert inputs.sources[0].split == "test"
        write_rows(inputs, "out/", pytest.fail, [1])
    kept = pq.read_table("out/mrpc-test.parquet").to_pylist()
    assert kept == [{"sentence1": "a", "sentence2": "c", "idx": 1}]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("hf:mrcp", "hf:ag_news, hf:cola, hf:mrpc, hf:mnli"),
        ("hf:mrpc:dev", "splits are train, test"),
        ("hf:nyu-mll/glue/nope", "Available.*mrpc"),
        ("hf:ag_news", "offline"),
    ],
)
def test_a_wrong_name_lists_the_right_ones(name, message):
    with pytest.raises(InputError, match=message):
        load(name)
    done = run(f"cluster {name}")
    assert (done.returncode, done.stdout) == (1, "")
    assert re.fullmatch(f"error: .*{message}.*\n", done.stderr)


def test_saved_folders_are_read():
    data = datasets.Dataset.from_dict({"text": ["a", "b"]})
    datasets.DatasetDict(train=data, test=data.select([1])).save_to_disk("saved")
    assert (load("saved"), load("saved/test")) == (["a", "b"], ["b"])
