import json
import re

import datasets
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import textdbscan as td


def chat(*texts, system="Be brief."):
    turns = [{"role": ("user", "assistant")[at % 2], "content": t} for at, t in enumerate(texts)]
    return [{"role": "system", "content": system}, *turns]


CHATS = [chat("Hi", "Hello"), chat("Hi", "Hello", system="Be long."), chat("Hi", "Go away"), None]


def compared(rows, **options):
    return td.cluster(rows, **options).corpus.columns[0]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (chat("a", "b"), "a\nb"),
        ([{"from": "human", "value": "a"}, {"from": "observation", "value": "b"}], "a\nb"),
        ({"role": "user", "content": "a"}, "a"),
        (chat([{"type": "image"}, {"type": "text", "text": "a"}, "b"], None, "c"), "a\nb\nc"),
        ([{"role": "assistant", "tool_calls": []}, *chat("a")], "a"),
        (chat(), ""),
    ],
)
def test_a_conversation_is_its_texts_without_the_systems(cell, text):
    assert compared([cell, "plain"]) == [text, "plain"]


def test_roles_have_their_usual_other_names():
    rows = [[{"from": "human", "value": "a"}, {"from": "gpt", "value": "b"}], chat("c")]
    assert compared(rows, role="user") == compared(rows, role="human") == ["a", "c"]
    assert compared(rows, role=["assistant"]) == ["b", ""]
    assert compared(rows, role=["user", "system"]) == ["a", "Be brief.\nc"]


@pytest.mark.parametrize(
    "table",
    [
        dict,
        pd.DataFrame,
        pl.DataFrame,
        pa.table,
        datasets.Dataset.from_dict,
        lambda columns: pa.table(columns).to_pandas(),
        lambda columns: ({"messages": cell} for cell in columns["messages"]),
    ],
)
@pytest.mark.parametrize(
    ("column", "texts"),
    [
        ("messages", ["Hi\nHello", "Hi\nHello"]),
        ("messages.-1.content", ["Hello", "Hello"]),
        ("messages.0", ["Be brief.", "Be long."]),
        ("messages.*.content", ["Be brief.\nHi\nHello", "Be long.\nHi\nHello"]),
    ],
)
def test_any_table_holds_conversations_and_a_path_takes_what_it_names(table, column, texts):
    assert compared(table({"messages": CHATS}), column=column)[:2] == texts


def test_every_way_in_takes_conversations(tmp_path):
    labels = [0, 0, -1, -1]
    assert td.cluster(CHATS, eps=1, work_dir=tmp_path).labels.tolist() == labels
    assert list(td.cluster_stream(CHATS, eps=1).labels()) == labels
    assert td.MetricIndex(CHATS, radius=0.5).cluster(eps=1).labels.tolist() == labels
    assert td.TextDBSCAN(role="user").fit(CHATS).predict([chat("Hi", "?")]).tolist() == [0]
    records, tests = [{"m": cell} for cell in CHATS], [{"q": "Go away"}]
    result = td.deduplicate(records, column="m", role="gpt", against=tests, against_column="q")
    assert result.removed.tolist() == [2]
    assert td.deduplicate(records, column="m", against=iter(records[2:3])).removed.tolist() == [2]
    assert td.find_pairs(CHATS, against=["away"], inside=True, min_length=4).start.tolist() == [6]


def test_reports_show_the_turns(tmp_path):
    result = td.deduplicate(CHATS)
    for name in ("r.md", "r.json", "r.html"):
        td.write_report(result, tmp_path / name)
    assert r"\[user\] Hi\\n\[assistant\] Hello" in (tmp_path / "r.md").read_text()
    assert r"[user] Hi\n[assistant] Hello" in (tmp_path / "r.html").read_text()
    member = json.loads((tmp_path / "r.json").read_text())["groups"][0]["members"][1]
    assert (member["texts"], member["turns"]) == (["Hi\nHello"], [CHATS[1][1:]])


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (["a", [*chat("a"), {"content": "b"}]], {}, "row 1 has no role in turn 2"),
        ([chat({"a": 1})], {}, "row 0 has no string, nor parts with a text, in turn 1"),
        ([chat("a"), [1, 2]], {}, "row 1 is list"),
        (["a"], {"role": "user"}, "these rows hold none"),
        ([{"a": "x"}], {"column": "b"}, "no row has 'b'"),
        ([{"a": "x"}, "y"], {"column": "a"}, "it holds str 'y'"),
    ],
)
def test_a_row_that_cannot_be_read_is_named(rows, options, message):
    with pytest.raises((ValueError, TypeError), match=re.escape(message)):
        td.cluster(rows, **options)
