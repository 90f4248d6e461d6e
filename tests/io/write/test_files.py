import os
from pathlib import Path

import pytest

from textdbscan.io.compression import CODECS, decompressed
from textdbscan.io.write.files import OutputError, check_outputs, open_output, together


def write(name, data=b"new\n", then=None):
    with open_output(Path(name)) as stream:
        stream.write(data)
        if then:
            raise then


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        (["in.txt"], "also an input"),
        (["link"], "also an input"),
        (["."], "is a folder"),
        (["gone/out"], "no folder gone"),
        (["out", "./out"], "two outputs"),
    ],
)
def test_unfit_outputs_are_refused(outputs, message):
    Path("in.txt").touch()
    Path("link").symlink_to("in.txt")
    with pytest.raises(OutputError, match=message):
        check_outputs([Path(name) for name in outputs], ["in.txt"])


@pytest.mark.parametrize(
    ("cause", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError("full"), OutputError)]
)
def test_a_failed_write_leaves_the_old_file_and_no_other(cause, raised):
    Path("out").write_text("old")
    with pytest.raises(raised):
        write("out", then=cause)
    assert os.listdir() == ["out"]
    assert Path("out").read_text() == "old"


def test_replacing_keeps_links_and_permissions():
    Path("private").touch(0o600)
    Path("link").symlink_to("private")
    write("link")
    assert Path("private").read_bytes() == b"new\n"
    assert Path("private").stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced():
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write("pipe")
        assert reader.read() == b"new\n"


@pytest.mark.parametrize("suffix", CODECS)
def test_compression_follows_the_name_and_is_repeatable(suffix):
    write("a" + suffix)
    write("b" + suffix)
    assert Path("a" + suffix).read_bytes() == Path("b" + suffix).read_bytes() != b"new\n"
    with decompressed(Path("a" + suffix)) as stream:
        assert stream.read() == b"new\n"


def test_outputs_written_together_appear_together_or_not_at_all():
    with together():
        write("a")
        assert not Path("a").exists()
    with pytest.raises(KeyboardInterrupt), together():  # noqa: PT012
        write("b")
        write("c", then=KeyboardInterrupt)
    assert os.listdir() == ["a"]
