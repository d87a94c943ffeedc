import random
import unicodedata

import pytest

from cacrepl.document.text import Edit, Position, Range, Text
from cacrepl.kernel.refusal import Span

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
NOISE = ["a", " ", "e\u0301", "𝔹", "λ", "\r\n", "\n", "\r", "\r\r\n", "\u2028", "\x85", "\u200b", "\ufeff", "\x0c"]
NOISE += ["\u0323\u0302", "\u1112\u1161\u11ab", "\u0958", "\u212b", "o\u200b\u0308"]


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 11), ("utf-16", 6), ("utf-32", 5)])
def test_columns_count_the_units_of_the_raw_text(encoding, column):
    text = Text("", "\ufeffa\r\ne\u0301𝔹\u200b x", encoding)
    assert text.source.text == "a\né𝔹 x"
    assert text.position(5) == Position(1, column)
    assert text.offset(Position(1, column)) == 5


@pytest.mark.parametrize("encoding", CODECS)
def test_a_mark_is_found_again_after_any_noise(encoding):
    codec, size = CODECS[encoding]
    for seed in range(150):
        chance = random.Random(seed)
        before, after = ("".join(chance.choices(NOISE, k=chance.randrange(12))) for _ in range(2))
        text = Text("", f"{before}#{after}", encoding)
        lines = before.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        expected = Position(len(lines) - 1, len(lines[-1].encode(codec)) // size)
        offset = text.source.text.index("#")
        assert (text.position(offset), text.offset(expected)) == (expected, offset), ascii(before)


def test_a_name_with_a_separate_accent_is_covered_whole():
    text = Text("", unicodedata.normalize("NFD", "café é"))
    assert text.range(Span(0, 4)) == Range(Position(0, 0), Position(0, 5))


def test_a_position_beyond_the_end_means_the_end():
    text = Text("", "ab\r\ncd\x1a")
    assert [text.offset(Position(*place)) for place in [(0, 99), (1, 99), (9, 0)]] == [2, 5, 5]


def test_an_edit_keeps_the_editors_line_ends():
    text = Text("", "𝔹\r\nb")
    edit = text.edit(Span(1, 1), "\nc")
    assert edit == Edit(Range(Position(0, 2), Position(0, 2)), "\r\nc")
    assert text.after(edit) == "𝔹\r\nc\r\nb"
