import pytest
from hypothesis import given
from hypothesis import strategies as st

from textdbscan.options import check_options
from textdbscan.reports.edits import Piece, folded, marked

CHARS, WORDS = check_options(), check_options(unit="word")
MARKS = {"same": "{}", "removed": "[{}]", "added": "<{}>"}


def without(kind, pieces):
    return "".join(piece.text for piece in pieces if piece.kind != kind)


@pytest.mark.parametrize(
    ("base", "text", "options", "expected"),
    [
        ("my password", "my pasword", CHARS, "my pas[s]word"),
        ("my password", "my pasword", WORDS, "my [password]<pasword>"),
        ("order 48213.", "order 48214.", CHARS, "order [48213]<48214>."),
        ("net 2,028.5", "net 2,488.5", CHARS, "net [2,028.5]<2,488.5>"),
        ("it has not come", "it hasn't come", CHARS, "it [has not]<hasn't> come"),
        ("a red hat here", "a tall tree here", CHARS, "a [red hat]<tall tree> here"),
        ("订单还没有发货", "订单还没发货", CHARS, "订单还没[有]发货"),
        ("किताबें", "किताबों", CHARS, "किता[बें]<बों>"),
        ([10, 200, 3], (10, 201, 3), CHARS, "10 [200]<201> 3"),
        (None, "new", CHARS, "<new>"),
        (1.5, 2.5, CHARS, "[1.5]<2.5>"),
        (None, None, CHARS, ""),
    ],
)
def test_edits_are_marked_as_a_reader_would(base, text, options, expected):
    pieces = marked(base, text, options)
    assert "".join(MARKS[kind].format(part) for kind, part in pieces) == expected


@given(*[st.text("ab \n.1中\u0301\ud800", max_size=30)] * 2, st.sampled_from([CHARS, WORDS]))
def test_the_pieces_spell_both_texts(base, text, options):
    pieces = marked(base, text, options)
    assert (without("added", pieces), without("removed", pieces)) == (base, text)
    assert all(piece.text for piece in pieces)


def test_texts_too_long_to_align_have_one_change():
    middle = " word" * 50_000
    pieces = marked(f"start a{middle} b end", f"start c{middle} d end", WORDS)
    assert [piece.kind for piece in pieces] == ["same", "removed", "added", "same"]


def test_only_long_equal_stretches_are_folded():
    long = "word " * 100
    pieces = folded([Piece("same", long), Piece("added", long), Piece("same", "short")])
    assert [piece.kind for piece in pieces] == ["same", "folded", "same", "added", "same"]
    assert without("added", pieces) == long + "short"
