import codecs
import random
import unicodedata

import pytest

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import MAX_FILE_BYTES, Source, decode, read_source

CLEAN = "symbol café : *;\n// déjà vu\ncheck café;\n"


@pytest.mark.parametrize(
    "data",
    [
        *[
            CLEAN.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ],
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        codecs.BOM_UTF8 * 2 + CLEAN.encode(),
        *[CLEAN.replace("\n", ending).encode() for ending in ("\r\n", "\r", "\r\r\n", "\u2028")],
        unicodedata.normalize("NFD", CLEAN).encode(),
        CLEAN.replace("caf", "c\u200ba\u00adf").encode(),
        CLEAN.encode() + b"\x1a",
    ],
)
def test_each_way_of_saving_gives_the_clean_text(data):
    assert decode(data, "f.cac").text == CLEAN


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (random.Random(1).randbytes(2000), "binary"),
        (b"\x7fELF\x02\x01\x01" + bytes(99), "binary"),
        (bytes(100), "binary"),
        (b"%PDF-1.7\n", "PDF"),
        (b"{\\rtf1 check a;}", "rich text"),
        ("check A → B;\n".encode() + b"// caf\xe9\n", "line 2"),
        (CLEAN.encode("utf-16")[:-1], "UTF-16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(Refusal) as refusal:
        decode(data, "f.cac")
    assert refusal.value.code is Code.IO
    assert cause in str(refusal.value)


def test_files_that_cannot_be_read(tmp_path):
    with open(tmp_path / "huge.cac", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for name, code, cause in [
        ("", Code.IO, "folder"),
        ("absent", Code.IO, "no file"),
        ("a\0b", Code.IO, "possible file name"),
        ("huge.cac", Code.LIMIT, "larger than"),
    ]:
        with pytest.raises(Refusal) as refusal:
            read_source(tmp_path / name)
        assert refusal.value.code is code
        assert cause in str(refusal.value)


def test_a_syntax_error_mentions_a_guessed_code_page():
    with pytest.raises(Refusal) as refusal:
        Reader(decode("check A → A;".encode("gbk"), "f.cac")).read(Notation())
    assert refusal.value.code is Code.SYNTAX
    assert "Windows-1252" in str(refusal.value.notes[0])


def test_lines_and_columns():
    source = Source("f.cac", "a\r\n\tb\x1b\n")
    assert [source.position(offset) for offset in (0, 1, 3, 6)] == [(1, 1), (1, 2), (2, 2), (3, 1)]
    assert [source.line(number) for number in (1, 2, 3, 4)] == ["a", "\tb\ufffd", "", ""]
