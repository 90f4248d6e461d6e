"""Telling how a file's text is encoded."""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")

# Detection reads this much: more is slower and hardly surer.
SAMPLE_BYTES = 1 << 16

_CONTROL = re.compile(b"[\x00-\x08]")

# What other encodings look like as cp1252: runs of accented letters (other scripts), a symbol
# within a word (Central European letters), or control characters (no text at all).
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[a-z][£¥¯³¹¼¾¿][a-z]|[\x00-\x08]")


class Survey(NamedTuple):
    """What a file holds beyond ASCII when it is read as UTF-8."""

    characters: int  # well-formed multi-byte characters
    stray_bytes: int
    sample: bytes  # the first lines beyond ASCII, from where the stray bytes begin

    @property
    def is_utf8(self) -> bool:
        # Other encodings form UTF-8 sequences only by accident, and leave more bytes over.
        return self.characters >= self.stray_bytes


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares."""
    return next((name for name in _MARKED if head.startswith("\ufeff".encode(name))), None)


def unmarked_utf16(head: bytes) -> str | None:
    """UTF-16 without a mark, which can pass for UTF-8 full of control characters."""
    if b"\0" not in head:
        return None
    if _decode(head, "utf-8") is not None and 4 * len(_CONTROL.findall(head)) < len(head):
        return None
    texts = {name: _decode(head, name) or "" for name in ("utf-16-le", "utf-16-be")}
    breaks = {name: text.count("\n") + text.count(" ") for name, text in texts.items()}
    best = max(breaks, key=breaks.__getitem__)
    return best if breaks[best] and "\0" not in texts[best] else None


def survey(chunks: Iterable[bytes]) -> Survey:
    """Weigh the evidence for and against UTF-8 in a file. An empty chunk marks its end."""
    characters = stray_bytes = 0
    sample, rest = bytearray(), b""
    for chunk in chunks:
        if (data := rest + chunk).isascii():
            continue
        text, used = codecs.utf_8_decode(data, "surrogateescape", not chunk)
        rest = data[used:]
        strays = used - len(text.encode("utf-8", "ignore"))
        characters += len(text) - len(text.encode("ascii", "ignore")) - strays
        stray_bytes += strays
        if strays and len(sample) < SAMPLE_BYTES:
            lines = data[:used].splitlines(keepends=True)
            sample += b"".join(line for line in lines if not line.isascii())
    whole_lines = sample.rfind(b"\n", 0, SAMPLE_BYTES) + 1 if len(sample) > SAMPLE_BYTES else 0
    return Survey(characters, stray_bytes, bytes(sample[: whole_lines or None]))


def guess_encoding(sample: bytes) -> str | None:
    """The likeliest encoding of text that is not UTF-8, or None if it looks like no text."""
    # Short Western texts fit many code pages, of which cp1252 is by far the commonest. The
    # detector tends to answer cp1250 for them, which turns "très" into "trčs".
    western = _decode(sample, "cp1252")
    if western is not None and 100 * len(_NOT_WESTERN.findall(western)) <= western.count(" "):
        return "cp1252"

    from charset_normalizer import from_bytes

    # Almost any short sample decodes as UTF-16, which was ruled out before.
    best = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return codecs.lookup(best.encoding).name if best else None


def _decode(head: bytes, encoding: str) -> str | None:
    """Decode the start of a file, which may end within a character."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeError:
        return None
