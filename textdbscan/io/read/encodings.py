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
_SHIFT = re.compile(rb"\x1b\$[@AB()]")  # ISO 2022 is ASCII with such escapes
_SHIFTING = ("iso2022_kr", "iso2022_jp", "iso2022_jp_ext", "iso2022_jp_2", "iso2022_jp_2004")

# Code pages for Latin letters, the commonest first.
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "iso8859-2", "mac-roman", "cp850")
# Each language's letters beyond ASCII. A line in the wrong code page seldom keeps to one set.
_ALPHABETS = [
    re.compile(letters)
    for letters in (
        *("[àâæçéèêëîïôœùûüÿ]", "[äöüßé]", "[áéíñóúüºª]", "[áàâãçéêíóôõúüºª]", r"[àèéìòù]\b"),
        *("[àçèéíïòóúü]", "[æøåé]", "[åäöéšž]", "[áðéíóúýþæö]", "[áéèëíïóöúü]"),
        *("[áčďéěíňóřšťúůýž]", "[áäčďéíĺľňóôŕšťúýž]", "[ąćęłńóśźż]", "[áéíóöőúüű]", "[čćđšž]"),
        *("[ăâîşţ]", "[âçğıîöşûü\u0307]", "[ąčęėįšųūž]", "[āčēģīķļņšūž]", "[äõöüšž]"),
    )
]
_LETTER = re.compile(r"[^\W\x00-\x7f\d²³¹¼½¾µ]")
# A symbol within a word, or a capital after a small letter.
_MISPLACED = re.compile(r"[a-z]([^\w\x00-\x7f\s’‘“”´–—…·\xad]|[²³¹¼½¾])[a-z]|[a-z][À-ÖØ-ÞŠŽŒ]")
# Runs of accented letters are another script, and control characters no text at all.
_NOT_LATIN = re.compile(r"[^\x00-\x7f]{4}|[\x00-\x08]")
# The share of the bytes beyond ASCII by which cp1252 may fit worse than another page, and win.
_ABOUT_AS_WELL = 0.02
# The share of them that may be out of place in a page that is taken without asking the detector.
_FITTING = 0.1


class Survey(NamedTuple):
    """What a file holds beyond ASCII when it is read as UTF-8."""

    characters: int  # well-formed multi-byte characters
    stray_bytes: int
    sample: bytes  # the first lines beyond ASCII, from where the stray bytes begin
    shifted: bytes  # the first chunk that has an escape of ISO 2022

    @property
    def is_utf8(self) -> bool:
        # Other encodings form UTF-8 sequences only by accident, and leave more bytes over.
        return self.characters >= self.stray_bytes


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares."""
    return next((name for name in _MARKED if head.startswith("\ufeff".encode(name))), None)


def unmarked_wide(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, which can pass for UTF-8 with control characters."""
    if b"\0" not in head:
        return None
    texts = {name: _decode(head, name) or "" for name in _MARKED[:4]}
    breaks = {name: t.count("\n") + t.count(" ") for name, t in texts.items() if "\0" not in t}
    best = max(breaks, key=breaks.__getitem__, default=None)
    if best is None or not breaks[best]:
        return None
    # Chinese has few NULs but those beside its line feeds.
    has_wide_lines = len(head) % 2 == 0 and 2 * texts[best].count("\n") >= head.count(b"\n") > 0
    is_narrow = _decode(head, "utf-8") is not None and 4 * len(_CONTROL.findall(head)) < len(head)
    return best if has_wide_lines or not is_narrow else None


def survey(chunks: Iterable[bytes]) -> Survey:
    """Weigh the evidence for and against UTF-8 in a file. An empty chunk marks its end."""
    characters = stray_bytes = 0
    sample, rest, shifted = bytearray(), b"", b""
    for chunk in chunks:
        if not shifted and b"\x1b" in chunk and (shift := _SHIFT.search(chunk)):
            shifted = chunk[shift.start() :]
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
    return Survey(characters, stray_bytes, bytes(sample[: whole_lines or None]), shifted)


def shifting_encoding(found: Survey) -> str | None:
    if found.characters or found.stray_bytes or not found.shifted:
        return None
    return next(
        (name for name in _SHIFTING if not (_decode(found.shifted, name) or "").isascii()), None
    )


def guess_encoding(sample: bytes) -> str | None:
    """The likeliest encoding of text that is not UTF-8, or None if it looks like no text."""
    # The detector is unsure among Latin code pages: it turns "très" into "trčs", by cp1250.
    if latin := _latin_encoding(sample):
        return latin

    from charset_normalizer import from_bytes

    # Almost any short sample decodes as UTF-16, which was ruled out before.
    best = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return codecs.lookup(best.encoding).name if best else None


def _latin_encoding(sample: bytes) -> str | None:
    texts = {name: text for name in _LATIN if (text := _decode(sample, name)) is not None}
    if 100 * len(_NOT_LATIN.findall(sample.decode("latin-1"))) > sample.count(b" "):
        return None
    beyond_ascii = sum(byte > 127 for byte in sample)
    shares = {name: _misfits(text) / beyond_ascii for name, text in texts.items()}
    best = min(shares, key=lambda name: shares[name] - _ABOUT_AS_WELL * (name == _LATIN[0]))
    return best if shares[best] <= _FITTING or best == _LATIN[0] else None


def _misfits(text: str) -> int:
    """How many characters are out of place, if each line is in the language that suits it best."""
    count = len(_MISPLACED.findall(text))
    for line in text.lower().splitlines():
        if letters := len(_LETTER.findall(line)):
            count += max(letters - max(len(own.findall(line)) for own in _ALPHABETS), 0)
    return count


def _decode(head: bytes, encoding: str) -> str | None:
    """Decode the start of a file, which may end within a character."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeError:
        return None
