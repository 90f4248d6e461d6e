import pytest

from textdbscan import InputError

ROWS = [
    '{"text": "a\u2028b"}',
    r'{"text": "\ud83d"}',
    '{"text": null}',
    "{}",
    '{"text": 1.50}',
    '"bare"',
]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.jsonl", "\n\n".join(ROWS)),
        ("a.ndjson", "\ufeff" + "\r\n".join(ROWS)),
        ("a.json", "\n".join(ROWS)),
        ("a.json", f"[{','.join(ROWS)}]"),
        ("a.jsonl", f"[{','.join(ROWS)}]"),
    ],
)
def test_rows_are_objects_or_strings(read, name, data):
    assert read(data, name) == ["a\u2028b", "\ud83d", None, None, "1.50", "bare"]


def test_a_nested_value_is_an_error_that_shows_the_way_in(read):
    row = '{"id": "a1", "meta": {"turns": [{"body": "a longer text"}]}}\n'
    with pytest.raises(InputError, match=r"a.jsonl:1: .*--column meta.turns.0.body"):
        read(row, "a.jsonl")
    assert read(row + "{}", "a.jsonl", "meta.turns.0.body") == ["a longer text", None]


def test_a_column_may_first_appear_late(read):
    assert read('{"a": "x"}\n' * 9000 + '{"b": "y"}', "a.jsonl", "b")[-2:] == [None, "y"]


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.jsonl", '"a"\n\n{"text": \n"b"', ":3: not valid JSON"),
        ("a.json", '["a",\n"b"\n"c"]', ":3: not valid JSON"),
        ("a.json", '["a",\n"b"', ":2: not valid JSON"),
        ("a.json", '["a"]\n["b"]', ":2: not valid JSON"),
        ("a.json", '{\n"data": []}', ":1: holds one object"),
        ("a.jsonl", '["a"]', ":1: a row must be"),
        ("a.jsonl", '"a"\n' + '{"a":' * 200_000, ":2: JSON nested too deeply"),
        ("a.json", '["a",\n' + '{"a":' * 200_000, ":2: JSON nested too deeply"),
    ],
    ids=range(8),
)
def test_broken_json_names_the_line(read, name, data, message):
    with pytest.raises(InputError, match=name + message):
        read(data, name)


def test_records_in_a_text_file_get_a_notice_and_a_column_reads_them(read, notices):
    assert read('{"text": "a"}\n') == ['{"text": "a"}']
    assert read('{"text": "a"}\n', "a.txt", "text") == ["a"]
    assert len(notices) == 1
