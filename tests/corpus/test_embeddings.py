import json
import os
import pickle
import subprocess
import sys
from importlib.util import find_spec
from types import SimpleNamespace

import numpy as np
import pytest
from reference import answer, families, letter_counts

import textdbscan as td
from textdbscan.corpus import on_disk
from textdbscan.corpus.encoders import embeddings, models

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
TEXTS = [*families(0, 700, (10, 40)), None, " "]
MEANINGS = [
    "How do I reset my password?",
    "The weather in Oslo is cold today.",
    "How can I reset the password on my account?",
]


class Counted:
    def __init__(self, fails_after=None):
        self.texts, self.fails_after = [], fails_after

    def __call__(self, texts):
        if self.fails_after is not None and len(self.texts) >= self.fails_after:
            raise KeyboardInterrupt
        self.texts += texts
        return letter_counts(texts)


def as_vectors(texts):
    return [letter_counts([text])[0] if text and text.strip() else None for text in texts]


@pytest.mark.parametrize("options", [{}, {"metric": "euclidean", "eps": 2}])
def test_rows_are_compared_by_their_embeddings_each_made_once(options):
    embed = Counted()
    result = td.deduplicate(TEXTS, against=TEXTS[::9], within=True, embed=embed, **options)
    rows, options = as_vectors(TEXTS), {"metric": "cosine"} | options
    plain = td.deduplicate(rows, against=rows[::9], within=True, **options)
    assert result.to_arrow().drop("similarity") == plain.to_arrow().drop("similarity")
    assert sorted(embed.texts) == sorted({text for text in TEXTS if text and text.strip()})


def test_every_function_takes_embed():
    rows, options = as_vectors(TEXTS), {"similarity": 0.95}
    expected = td.cluster(rows, metric="cosine", **options)
    options["embed"] = letter_counts
    assert answer(td.cluster(TEXTS, **options)) == answer(td.sweep(TEXTS, **options)[0])
    assert answer(td.cluster(TEXTS, **options)) == answer(expected)
    index = td.MetricIndex(TEXTS, radius=0.1, embed=letter_counts)
    assert answer(index.cluster(similarity=0.95)) == answer(expected)
    model = pickle.loads(pickle.dumps(td.TextDBSCAN(**options).fit(TEXTS)))
    assert model.predict([text[::-1] for text in TEXTS[:50]]).tolist() == answer(expected)[0][:50]
    parts = td.split(TEXTS, **options)
    sides = [[TEXTS[row] for row in parts[name]] for name in ("train", "test")]
    assert not len(td.find_pairs(sides[0], against=sides[1], **options))
    embed = Counted()
    labels = td.cluster_stream(["abc", "xyz", "cab"], embed=embed).labels()
    assert (list(labels), len(embed.texts)) == ([0, -1, 0], 3)


def test_the_options_for_text_come_first():
    embed, talk = Counted(), [{"role": "user", "content": "Q: One TWO three"}]
    td.cluster([talk], embed=embed, ignore="^Q: ", normalize="case", unit="word", truncate=2)
    assert embed.texts == ["one two"]
    cut = td.deduplicate(["listen\nabc", "silent\nxyz"], embed=embed, passages="line", min_length=1)
    assert cut.texts == ["listen\nabc", "xyz"]


def test_reports_show_the_texts(tmp_path):
    td.write_report(td.deduplicate(["listen", "silent"], embed=letter_counts), tmp_path / "r.json")
    report = (tmp_path / "r.json").read_text()
    assert json.loads(report)["settings"]["embed"] == "letter_counts"
    assert '"silent"' in report


def test_a_work_folder_keeps_the_embeddings(tmp_path, monkeypatch):
    monkeypatch.setattr(embeddings, "CHUNK_TEXTS", 50)
    monkeypatch.setattr(on_disk, "BATCH_UNITS", 1)
    whole, rest, none = Counted(), Counted(), Counted()
    expected = answer(td.cluster(TEXTS, embed=whole))
    with pytest.raises(KeyboardInterrupt):
        td.cluster(TEXTS, embed=Counted(fails_after=200), work_dir=tmp_path)
    assert answer(td.cluster(TEXTS, embed=rest, work_dir=tmp_path)) == expected
    assert answer(td.cluster(TEXTS, embed=none, work_dir=tmp_path)) == expected
    assert (len(rest.texts), none.texts) == (len(whole.texts) - 200, [])


def test_a_work_folder_refuses_another_function(tmp_path):
    td.cluster(TEXTS, embed=lambda texts: letter_counts(texts) + 1, work_dir=tmp_path)
    with pytest.raises(ValueError, match="holds a run with embed <lambda>"):
        td.cluster(TEXTS, embed=lambda texts: letter_counts(texts) + 2, work_dir=tmp_path)


def test_the_bar_counts_the_texts(capsys):
    td.cluster(TEXTS, embed=letter_counts, progress=True)
    assert "Embedding" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"embed": lambda texts: np.ones(len(texts))}, r"for 2 texts, .* the shape \(2,\)"),
        ({"embed": lambda texts: np.ones((3, 2))}, r"the shape \(3, 2\)"),
        ({"embed": lambda texts: [[1], [1, 2]]}, "a row of numbers for each text"),
        ({"embed": lambda texts: None}, "gave NoneType"),
        ({"embed": lambda texts: [[1.0 if t == "a" else np.nan] for t in texts]}, "row 2 has NaN"),
        ({"embed": letter_counts, "metric": "indel"}, "drop the metric, or give cosine"),
        ({"embed": letter_counts, "unit": "word"}, "only says what truncate counts"),
        ({"embed": letter_counts, "algorithm": "sketch"}, "use algorithm auto"),
        ({"embed": letter_counts, "against": ["a"], "inside": True}, "can't go with embed"),
        ({"embed": 3}, "a model's name or folder"),
    ],
)
def test_bad_embeddings_are_explained(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        td.deduplicate(["a", "a", "b"], **options)


def test_a_function_whose_width_changes_is_refused():
    with pytest.raises(ValueError, match="gave 512, and then 88"):
        td.cluster(list(map(str, range(600))), embed=lambda texts: np.eye(len(texts)))


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(models, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r"pip install '.\[embed\]'"):
        td.cluster(["a"], embed=MODEL)


@pytest.fixture(scope="module")
def model():
    """Offline, so only a model that was downloaded before."""
    if not find_spec("sentence_transformers"):
        pytest.skip("the extra textdbscan[embed] is not installed")
    from huggingface_hub import try_to_load_from_cache

    if not isinstance(path := try_to_load_from_cache(MODEL, "modules.json"), str):
        pytest.skip(f"{MODEL} has not been downloaded")
    return os.path.dirname(path)


def test_the_real_model_finds_a_paraphrase(model):
    pairs = td.find_pairs([*MEANINGS, "\ud83d alone"], embed=model, similarity=0.8)
    own = models.run_model(model, MEANINGS, 1)[1]
    assert (pairs.left.tolist(), pairs.right.tolist()) == ([0], [2])
    assert pairs.similarity[0] == pytest.approx(own[0] @ own[2], abs=1e-5)


def test_texts_that_the_model_cuts_short_are_counted_once_and_again_on_resuming(model, tmp_path):
    texts = ["word " * 254, "word " * 255, "word " * 900, "word " * 900]
    for _ in range(2):
        with pytest.warns(UserWarning, match="^2 of the distinct texts are longer") as caught:
            td.cluster(texts, embed=model, work_dir=tmp_path)
        assert len(caught) == 1


def test_no_code_of_a_model_is_run(model, tmp_path):
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\nclass Own: ...\n")
    module = {"idx": 0, "name": "0", "path": "", "type": "own.Own"}
    (tmp_path / "modules.json").write_text(json.dumps([module]))
    with pytest.raises(ValueError, match="comes with code of its own"):
        td.cluster(MEANINGS, embed=tmp_path)
    assert not (tmp_path / "ran").exists()
    (tmp_path / "modules.json").unlink()
    with pytest.raises(ValueError, match="holds no model"):
        td.cluster(MEANINGS, embed=tmp_path)


def test_an_unknown_model_and_a_hub_out_of_reach_are_told_apart(model, monkeypatch):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", False)
    unknown = OSError("no/such is not a local folder and is not a valid model identifier")
    assert "Check the name" in str(models._unloadable("no/such", unknown))
    assert "Go online" in str(models._unloadable("no/such", OSError("We couldn't connect to")))


def test_the_command_embeds_by_name_and_says_when_it_is_offline(model, tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(MEANINGS) + "\n")
    words = [sys.executable, "-m", "textdbscan", "dedup", tmp_path / "in.txt", "--similarity=0.8"]
    offline = {"env": os.environ | {"HF_HUB_OFFLINE": "1"}, "capture_output": True, "text": True}
    done = subprocess.run([*words, "--embed", MODEL], **offline)
    assert done.stdout.splitlines() == MEANINGS[:2]
    assert f"cosine similarity 0.8, embed {MODEL}" in done.stderr
    failed = subprocess.run([*words, "--embed", "no/such-model"], **offline)
    assert (failed.returncode, failed.stderr.count("\n")) == (1, 1)
    assert "Go online" in failed.stderr


def test_a_refusal_of_the_hub_is_not_taken_for_being_offline():
    refusal = OSError("Forbidden")
    refusal.response = SimpleNamespace(status_code=403)
    error = OSError("We couldn't connect to the hub")
    error.__cause__ = refusal
    assert "no such model (status 403)" in str(models._unloadable("owner/name", error))
