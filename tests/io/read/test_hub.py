"""The real `datasets` library, offline, on local copies of the hub's layout."""

import json
import re
import shutil
from pathlib import Path
from unittest.mock import Mock

import datasets
import huggingface_hub
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command import run

from textdbscan import InputError, deduplicate, load
from textdbscan.io.opening import open_inputs
from textdbscan.io.outputs import write_rows
from textdbscan.io.read.options import ReadOptions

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
    with open_inputs(["hf:mrpc:test"], ReadOptions(), pytest.fail, several="ask") as inputs:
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


def test_a_saved_data_set_is_read_whatever_format_it_was_left_in():
    datasets.Dataset.from_dict({"text": ["a", "b", "c"]}).save_to_disk("saved", num_shards=2)
    state = json.loads(Path("saved/state.json").read_text())
    Path("saved/state.json").write_text(json.dumps(state | {"_format_type": "torch"}))
    assert load("saved") == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("hf:mrpc:train[:1]", ["train"]),
        ("hf:mrpc:train+test", ["train", "a", "test", "a"]),
        ("hf:nyu-mll/glue/mrpc@v1:test", ["test", "a"]),
        ("hf:nyu-mll/glue@refs/pr/1/mrpc:test", ["test", "a"]),
    ],
)
def test_revisions_and_split_expressions_reach_the_library(name, texts, monkeypatch):
    spy = Mock(wraps=datasets.load_dataset)
    monkeypatch.setattr(datasets, "load_dataset", spy)
    assert load(name, column="sentence1") == texts
    assert spy.call_args.kwargs["revision"] == next(
        (r for r in ("v1", "refs/pr/1") if r in name), None
    )


def test_falling_back_on_the_cache_is_a_warning():
    load("hf:mrpc")
    shutil.rmtree("nyu-mll")
    cache = datasets.config.HF_DATASETS_CACHE
    (cache / "glue").rename(cache / "nyu-mll___glue")  # as if it had come from the hub
    with pytest.warns(UserWarning, match="latest cached") as heard:
        assert load("hf:nyu-mll/glue", column="sentence1") == ["train", "a"]
    assert any("'mrpc'" in str(warning.message) for warning in heard)


def test_objects_with_differing_keys_stay_objects():
    bodies = [
        {"body": "hello world one"},
        {"body": "hello world onf", "x": 1},
        {"body": "z", "y": "k"},
    ]
    rows = [{"id": number, "m": m} for number, m in enumerate(bodies)]
    Path("own/chat").mkdir(parents=True)
    Path("own/chat/train.jsonl").write_text("\n".join(map(json.dumps, rows)))
    for flags in ("--column m.body", ""):
        printed = run(f"dedup hf:own/chat {flags}").stdout
        assert list(map(json.loads, printed.splitlines())) == rows[::2]
    data = datasets.load_dataset("own/chat", split="train")
    assert isinstance(data.features["m"], datasets.Json)
    for work_dir in (None, "work"):
        assert deduplicate(data, column="m.body", work_dir=work_dir).kept.tolist() == [0, 2]
