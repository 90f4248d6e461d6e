import bz2
import gzip
import io
import lzma
import os
import threading

import pyarrow
import pytest
from hypothesis import given
from hypothesis import strategies as st

from textdbscan.errors import InputError
from textdbscan.io.inputs import Source, read_inputs, stream_inputs

COMPRESSORS = {
    ".gz": gzip.compress,
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
    ".zst": lambda data: pyarrow.compress(data, "zstd", asbytes=True),
}
FRENCH = ["Le café est très chaud.", "Où est la bibliothèque, s'il vous plaît ?"]
RUSSIAN = ["Посылка пришла вовремя, но коробка была открыта.", "Как поменять адрес доставки?"]
CHINESE = ["我的订单还没有发货，请帮我查一下。", "这个产品的质量很好，我们都非常喜欢。"]
JAPANESE = ["注文した商品がまだ届いていません。", "パスワードを変更するにはどうすればいいですか。"]


@pytest.fixture
def notices():
    return []


@pytest.fixture
def read(tmp_path, notices):
    def read(data, name="a.txt", encoding=None):
        (tmp_path / name).write_bytes(data)
        return read_inputs([str(tmp_path / name)], encoding, notices.append)[0]

    return read


@pytest.mark.parametrize(
    ("data", "lines"),
    [
        ("", []),
        ("\ufeff", []),
        ("\n", [""]),
        ("a\n\nb", ["a", "", "b"]),
        ("a\r\nb\nc\r\n", ["a", "b", "c"]),
        ("a\rb\r", ["a", "b"]),
        ("a\rb\nc\r\r\n", ["a\rb", "c\r"]),
        ("a\u2028b\x0cc\x85d\n", ["a\u2028b\x0cc\x85d"]),
        ("a\0b\n\0c\n", ["a\0b", "\0c"]),
    ],
)
def test_where_lines_end(read, notices, data, lines):
    assert read(data.encode()) == lines
    assert notices == []


@given(
    lines=st.lists(st.text(st.characters(codec="utf-8", exclude_characters="\0\r\n"))),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]),
)
def test_a_byte_order_mark_decides(tmp_path_factory, lines, end, encoding):
    path = tmp_path_factory.getbasetemp() / "marked.txt"
    path.write_bytes(("\ufeff" + "".join(line + end for line in lines)).encode(encoding))
    assert read_inputs([str(path)], "cp1251", pytest.fail)[0] == lines


@pytest.mark.parametrize(
    ("lines", "encoding"),
    [
        (FRENCH, "cp1252"),
        (["très"], "cp1252"),
        (["plain"] * 5000 + FRENCH, "cp1252"),
        (RUSSIAN, "cp1251"),
        (CHINESE * 3, "gb18030"),
        (JAPANESE, "cp932"),
        (FRENCH, "utf-16-le"),
        (RUSSIAN, "utf-16-be"),
        (CHINESE, "utf-16-le"),
    ],
)
def test_other_encodings_are_detected_and_named(read, notices, lines, encoding):
    assert read("\n".join(lines).encode(encoding)) == lines
    assert len(notices) == 1
    assert "not UTF-8, read as" in notices[0]


def test_a_named_encoding_is_used(read, notices):
    assert read("čas\n".encode("cp1250"), encoding="cp1250") == ["čas"]
    assert notices == []


def test_stray_bytes_in_utf8_are_kept_and_counted(read, notices):
    assert read("déjà vu\n".encode() + b"a\xffb\n") == ["déjà vu", "a\udcffb"]
    assert notices[0].endswith("kept: 1")


def test_a_wrong_encoding_names_the_line(read):
    with pytest.raises(InputError, match=r"a\.txt:5001: not ascii.*--encoding"):
        read(b"plain\n" * 5000 + b"\xe9\n", encoding="ascii")


def test_binary_data_is_refused(read):
    with pytest.raises(InputError, match="If the file is text"):
        read(bytes(range(256)) * 20)


@pytest.mark.parametrize("suffix", COMPRESSORS)
@pytest.mark.parametrize("named", [True, False])
def test_compressed_files_are_read_to_their_last_frame(read, suffix, named):
    data = COMPRESSORS[suffix](b"a\n") + COMPRESSORS[suffix](b"b\n")
    assert read(data, "a.txt" + suffix * named) == ["a", "b"]


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_damaged_compression_names_the_place(read, suffix):
    whole = COMPRESSORS[suffix](b"".join(b"%d\n" % (n * n) for n in range(20_000)))
    for data in (whole[: len(whole) // 2], b"not compressed at all\n"):
        with pytest.raises(InputError, match=rf"a{suffix}:\d+: cannot read"):
            read(data, "a" + suffix)


def test_rows_run_on_through_files_and_standard_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"c\n")))
    (tmp_path / "a").write_text("a\n\nb")
    texts, sources = read_inputs(["a", "-"], None, pytest.fail)
    assert texts == ["a", "", "b", "c"]
    assert sources == [Source("a", 0, 3), Source("stdin", 3, 1)]
    assert sources[1].line_of(3) == 1


def test_a_stream_gives_the_same_rows_in_every_pass_and_one_notice(tmp_path, notices):
    (tmp_path / "a").write_bytes("\r".join(FRENCH).encode("cp1252"))
    (tmp_path / "b.gz").write_bytes(gzip.compress(b"b\n\n"))
    names = [str(tmp_path / "a"), str(tmp_path / "b.gz")]
    texts, sources = stream_inputs(names, None, notices.append)
    assert list(texts()) == list(texts()) == [*FRENCH, "b", ""]
    assert sources == [Source(names[0], 0, 2), Source(names[1], 2, 2)]
    assert len(notices) == 1


def test_a_stream_refuses_a_pipe_without_opening_it(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="pipe can be read only once"):
        stream_inputs([str(tmp_path / "pipe")], None, pytest.fail)


def test_a_named_pipe_is_read(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[b"a\nb\n"], daemon=True).start()
    assert read_inputs([str(pipe)], None, pytest.fail)[0] == ["a", "b"]


@pytest.mark.parametrize(
    ("name", "message"), [("gone", "no such file"), (".", "is a folder"), ("t.CSV.gz", "a table")]
)
def test_what_is_not_a_file_of_lines_is_refused(tmp_path, name, message):
    (tmp_path / "t.CSV.gz").touch()
    with pytest.raises(InputError, match=message):
        read_inputs([str(tmp_path / name)], None, pytest.fail)
