import json
import re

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


def test_a_nested_value_is_an_error_whose_advice_leaves_out_no_text(read):
    row = '{"m": {"q": "why", "n": 1, "a": {"b": "so"}}, "turns": [{"body": "hi"}]}\n'
    with pytest.raises(InputError, match=r"a.jsonl:1: .* --column m.q --column m.a.b\.$"):
        read(row, "a.jsonl", "m")
    with pytest.raises(InputError, match=r"a.jsonl:1: .* --column 'turns\.\*\.body'"):
        read(row, "a.jsonl", "turns")
    assert read(row + "{}", "a.jsonl", "turns.0.body") == ["hi", None]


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


def test_records_in_a_text_file_are_a_warning_whose_remedies_work(read):
    with pytest.warns(UserWarning, match="look like records"):
        assert read('{"text": "a"}\n') == ['{"text": "a"}']
    assert read('{"text": "a"}\n', "a.txt", "text") == ["a"]
    assert read('{"text": "a"}\n', "a.txt", format="txt") == ['{"text": "a"}']


@pytest.mark.parametrize("indent", [None, 2])
def test_records_under_an_unknown_name_are_read_as_records(read, indent):
    rows = [{"text": "a", "n": 1}, {"text": "b"}]
    assert read(json.dumps(rows, indent=indent), "part-0") == ["a", "b"]
    assert read("\n".join(map(json.dumps, rows)), "a.out") == ["a", "b"]
    assert read(json.dumps(["a", "b"], indent=2), "part-0") == ["a", "b"]


def test_lines_of_which_only_the_first_is_a_record_stay_lines(read):
    with pytest.warns(UserWarning, match="look like records"):
        assert read('{"a": 1}\nstarted\nended\n', "a.log") == ['{"a": 1}', "started", "ended"]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("columns", [(), ("text",)])
@pytest.mark.parametrize(
    ("whole", "remedy"),
    [
        ({"version": "1", "data": [{"text": "one two"}, {"text": "b"}]}, """'."data"[]' a.json"""),
        ({"text": {"0": "a", "1": "b"}}, "orient='records'."),
        ({"columns": ["text"], "data": [["one two"], ["three"]]}, "orient='records'."),
        ({"x": {"text": "a"}, "y": {"text": "b"}}, "jq -c '.[]' a.json"),
    ],
)
def test_an_object_around_the_rows_is_never_one_row(read, whole, remedy, indent, columns):
    with pytest.raises(InputError, match=f"holds one object, not an array.*{re.escape(remedy)}"):
        read(json.dumps(whole, indent=indent), "a.json", *columns)


def test_a_lone_object_with_a_text_of_its_own_is_a_row(read):
    assert read('{"body": "a whole document", "tags": ["x"]}', "a.json") == ["a whole document"]
    with pytest.warns(UserWarning, match="just one row"):
        assert read('{"data": [{"q": "a"}, {"q": "b"}]}', "a.json", "data.0.q") == ["a"]


def test_a_token_that_is_too_large_for_a_float_names_its_row(read):
    with pytest.raises(InputError, match=r"a\.jsonl:2: 'text' holds 5e999"):
        read('{"text": [1, 2]}\n{"text": [1, 5e999]}\n', "a.jsonl")
