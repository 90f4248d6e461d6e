import csv
import io
import json

import pyarrow as pa
import pytest

from textdbscan import InputError, load

TEXTS = ["Où est la gare, s'il vous plaît ?", 'She said "no"; he left.', "Two\nlines of text"]


@pytest.mark.filterwarnings("ignore:.*not UTF-8, read as")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("titles", [[], [["Export"], []], [["Export", "", ""], ["", "", ""]]])
def test_a_table_reads_the_same_however_it_was_saved(read, encoding, end, delimiter, titles):
    rows = [[number, text, "x"] for number, text in enumerate(TEXTS)]
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, lineterminator="\r\n")
    writer.writerows([*titles, ["ID", "Body", "Tag"], rows[0], [], *rows[1:]])
    data = file.getvalue().replace("\r\n", end).encode(encoding)
    assert read(data, "a.csv") == read(data, "a.csv", "body") == read(data, "a.csv", "2") == TEXTS


def test_a_field_of_a_million_characters(read):
    assert read(f'id,text\n1,"{"a," * 500_000}"\n', "a.csv") == ["a," * 500_000]


@pytest.mark.parametrize("texts", [['"Hi," she said', '"Fine"'], ['"Open', "middle", 'shut"']])
def test_bare_quotes_merge_no_rows(read, texts):
    assert read("id\ttext\n" + "".join(f"1\t{text}\n" for text in texts), "a.tsv") == texts


@pytest.mark.parametrize(
    "rows",
    [
        [["1", "line one\nline\ttwo"], ["2", 'say "hi"']],
        [["1", "line one\nline\ttwo"], ["2", "plain"]],
        [["x", 'a "line"\nb\ttwo'], ["y", "plain"]],
    ],
)
def test_sound_quotes_join_lines_that_would_pass_for_rows(read, rows):
    file = io.StringIO()
    csv.writer(file, delimiter="\t", lineterminator="\n").writerows([["id", "text"], *rows])
    assert read(file.getvalue(), "a.tsv") == [text for _, text in rows]


def test_quotes_that_could_be_either_are_a_warning_whose_remedy_works(read):
    table = 'tag\ttext\nx\t"one\ny\ttwo"\n'
    with pytest.warns(UserWarning, match="--format csv --delimiter tab"):
        assert read(table, "a.tsv") == ['"one', 'two"']
    assert read(table, "a.tsv", format="csv", delimiter="tab") == ["one\ny\ttwo"]


@pytest.mark.parametrize("columns", [(), ("title",)])
@pytest.mark.parametrize("mark", "\t;|")
def test_short_rows_do_not_hide_the_separator(read, mark, columns):
    table = "title,year,note\nThe Blue Harbour,1999,x\nThe Blue Harbor,2001\nRed Fort\n"
    titles = ["The Blue Harbour", "The Blue Harbor", "Red Fort"]
    assert read(table.replace(",", mark), "a.csv", *columns) == titles


def test_the_numbers_that_pandas_gives_columns_are_a_header(read):
    with pytest.warns(UserWarning, match="took '0, 1' for a header"):
        assert read("0,1\nen,the first text\nen,the second\n", "a.csv") == [
            "the first text",
            "the second",
        ]


def test_a_cell_that_says_text_hides_no_header(read):
    assert read("id,text\nx,text\ny,b\n", "a.csv") == ["text", "b"]
    assert read("text,the first one\ntext,the second one\n", "a.csv") == [
        "the first one",
        "the second one",
    ]


def test_a_header_is_found_or_asked_for(read):
    assert read("1,the first text\n2,the second\n", "a.csv") == ["the first text", "the second"]
    assert read(",body\n0,the first text\n", "a.csv") == ["the first text"]
    doubtful = "Ann,Paris\nBob,Rome\n"
    with pytest.raises(InputError, match="--header or --no-header"):
        read(doubtful, "a.csv", "2")
    assert read(doubtful, "a.csv", "2", header=False) == ["Paris", "Rome"]
    assert read(doubtful, "a.csv", "2", header=True) == read(doubtful, "a.csv", "Paris") == ["Rome"]


def test_a_space_after_each_separator_is_no_part_of_the_text(read):
    assert read('id, text\n1, "a, b"\n2,"c,d"\n3, e\n', "a.csv") == ["a, b", "c,d", "e"]


def test_a_missing_cell_is_blank(read):
    assert read("id,text\n1,a\n2\n3,\n", "a.csv") == ["a", None, ""]


@pytest.mark.parametrize(
    ("row", "message"), [("2,b,c\n3,d", "3 fields"), ('2,"b\n3,c', "a quoted field is not closed")]
)
def test_a_broken_record_names_its_line(read, row, message):
    with pytest.raises(InputError, match=f"a.csv:3: {message}"):
        read(f"id,text\n1,a\n{row}\n", "a.csv")


def test_a_damaged_column_name_is_a_damaged_file(read):
    table, stream = pa.table({"name": ["a"]}), pa.BufferOutputStream()
    with pa.ipc.new_stream(stream, table.schema) as writer:
        writer.write_table(table)
    with pytest.raises(InputError, match=r"a\.arrow: cannot read it as arrow"):
        read(stream.getvalue().to_pybytes().replace(b"name", b"nam\xdb"), "a.arrow")


def test_a_damaged_length_is_no_lack_of_memory(read):
    table, stream = pa.table({"text": ["a" * 992]}), pa.BufferOutputStream()
    with pa.ipc.new_stream(stream, table.schema) as writer:
        writer.write_table(table)
    body, huge = (size.to_bytes(8, "little") for size in (1000, 1 << 56))
    with pytest.raises(InputError, match=r"a\.arrow: cannot read it as arrow"):
        read(stream.getvalue().to_pybytes().replace(body, huge), "a.arrow")


def test_rows_without_columns_are_refused(read):
    batch, stream = pa.record_batch({"text": ["a"]}).select([]), pa.BufferOutputStream()
    with pa.ipc.new_stream(stream, batch.schema) as writer:
        writer.write_batch(batch)
    with pytest.raises(InputError, match=r"a\.arrow: .* rows have no columns"):
        read(stream.getvalue().to_pybytes(), "a.arrow")


@pytest.mark.parametrize("name", ["a.xlsx", "a.parquet", "a.arrow"])
def test_a_damaged_binary_file_is_named(read, name):
    with pytest.raises(InputError, match=f"{name}: cannot read"):
        read("not what its name says", name)


@pytest.mark.parametrize(
    ("name", "column", "rows"),
    [
        ("ag_news_test.csv", 3, 7600),
        ("banking77_train.csv", None, 10_003),
        ("banking77_test.csv", 1, 3080),
        ("cola_train.tsv", 4, 8551),
        ("cola_dev.tsv", None, 527),
        ("mnli_dev_matched.tsv", "premise", 9815),
        ("mnli_dev_matched.tsv", 3, 9815),
        ("msr_paraphrase_train.txt", "#1 String", 4076),
        ("msr_paraphrase_test.txt", 4, 1725),
    ],
)
@pytest.mark.filterwarnings("ignore:.* for a header")  # where a column is given by number
def test_published_files_have_all_their_rows(corpora, name, column, rows):
    assert len(load(corpora / "published" / name, column=column)) == rows


@pytest.mark.filterwarnings("ignore:.* for a header")  # where a column is given by number
def test_csv_spectrum(corpora):
    files = sorted((corpora / "published/csv_spectrum/csvs").iterdir())
    assert files
    for file in files:
        expected = json.loads((file.parents[1] / f"json/{file.stem}.json").read_text())
        for number, column in enumerate(expected[0], 1):
            assert load(file, column=column) == [row[column] for row in expected]
            assert load(file, column=number) == [row[column] for row in expected]
