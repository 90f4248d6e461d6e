import bz2
import gzip
import lzma
import tracemalloc

import pyarrow
import pytest
from hypothesis import given
from hypothesis import strategies as st

from textdbscan import InputError, load
from textdbscan.io.compression import zstd
from textdbscan.io.read import text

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
    assert load(path, encoding="cp1251") == lines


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
        (["你好世界"], "utf-16-le"),
        (["你好世界"], "utf-16-be"),
        (FRENCH, "utf-32-le"),
        (JAPANESE, "iso2022_jp"),
        (["plain"] * 20_000 + JAPANESE, "iso2022_jp"),
        (["주문한 상품이 아직 도착하지 않았습니다."], "iso2022_kr"),
        (["Děkuji za rychlou odpověď.", "Můžete mi prosím změnit heslo?"], "cp1250"),
        (["Děkuji, všechno už funguje.", "Příliš dlouho čekám na zboží."], "iso8859-2"),
        (["Dziękuję za szybką odpowiedź.", "Przesyłka jeszcze nie dotarła."], "cp1250"),
        (["Köszönöm a gyors választ, minden működik.", "Előre is köszönöm."], "cp1250"),
        (["Siparişim hâlâ gelmedi.", "Şifremi nasıl değiştirebilirim?"], "cp1254"),
        (["Ačiū už greitą atsakymą.", "Mano užsakymas dar neatėjo."], "cp1257"),
        (["Søren Åberg", "José Peña", "João Gonçalves", "Jürgen Weiß", "Zoë"], "cp1252"),
        (["Perché è così tardi?", "Non ho più la città né il caffè."], "cp1252"),
        (["It’s “fine” – really… £5 or €6, ½ off"], "cp1252"),
        (FRENCH, "mac-roman"),
    ],
)
def test_other_encodings_are_detected_and_named(read, lines, encoding):
    with pytest.warns(UserWarning, match="not UTF-8, read as .*--encoding"):
        assert read("".join(f"{line}\n" for line in lines).encode(encoding)) == lines


def test_a_file_full_of_nuls_is_a_warning_whose_remedy_works(read):
    with pytest.warns(UserWarning, match="full of NULs.*--encoding"):
        read("hello".encode("utf-16-le"))
    assert read("hello".encode("utf-16-le"), encoding="utf-16-le") == ["hello"]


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
@pytest.mark.parametrize("padding", [4, 200_000])
def test_zeros_between_streams_end_nothing(read, suffix, padding):
    data = b"".join(COMPRESSORS[suffix](line) + bytes(padding) for line in (b"a\n", b"", b"b\n"))
    assert read(data, "a.txt" + suffix) == ["a", "b"]


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_a_damaged_later_stream_is_not_the_end_of_the_file(read, suffix):
    one = COMPRESSORS[suffix](b"one\n")
    for second in (b"X" + one[1:], one[:4] + bytes(len(one) - 4), one[:-3], b"garbage"):
        with pytest.raises(InputError, match=rf"a{suffix}:\d: cannot read"):
            read(one + second + one * (second != one[:-3]), "a" + suffix)


def test_zstd_may_look_far_back_and_start_with_a_frame_to_skip(read):
    packer = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 31})
    data = packer.compress(b"a\n") + packer.flush()
    assert data[5] >> 3 == 31 - 10
    assert read(data, "a.zstd") == read(b"\x50\x2a\x4d\x18\1\0\0\0x" + data, "a") == ["a"]


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_damaged_compression_names_the_place(read, suffix):
    whole = COMPRESSORS[suffix](b"".join(b"%d\n" % (n * n) for n in range(20_000)))
    for data in (whole[: len(whole) // 2], b"not compressed at all\n"):
        with pytest.raises(InputError, match=rf"a{suffix}:\d+: cannot read"):
            read(data, "a" + suffix)


@pytest.mark.parametrize(
    ("name", "start", "filler"),
    [
        ("a.txt", b"a\nb\n", b"x"),
        ("a.jsonl", b'"a"\n"b"\n"', b"x"),
        ("a.json", b'["a",\n"b",\n"', b"x"),
        ("a.csv", b'text\na\n"', b"x" * 999 + b"\n"),
    ],
)
def test_an_endless_row_is_refused_unread(read, monkeypatch, name, start, filler):
    for module in ("text", "json_rows", "dialects"):
        monkeypatch.setattr(f"textdbscan.io.read.{module}.MAX_RECORD", 100_000)
    data = gzip.compress(start) + gzip.compress(filler * (1_000_000 // len(filler))) * 20
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=rf"{name}.gz:3: a row of more than 100,000"):
            read(data, name + ".gz")
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_chunks_may_end_anywhere(read, monkeypatch, notices, encoding):
    monkeypatch.setattr(text, "_CHUNK_BYTES", 3)
    assert read("\r\n".join(CHINESE).encode(encoding)) == CHINESE
    rows = '[ {"text": "é", "n": -1.5e3},\n 12345678901234, "a\\u00e9", {"text": false} ] '
    assert read(rows.encode(encoding), "a.json") == ["é", "12345678901234", "aé", "false"]
    assert notices == []
