"""Source text: from the bytes people save to one clean form, and from offsets back to lines."""

from __future__ import annotations

import codecs
import os
import re
import stat
import unicodedata
from bisect import bisect_right
from functools import cached_property

from cacrepl.kernel.refusal import Code, Refusal

MAX_FILE_BYTES = 32 * 2**20

_LINE_BREAK = re.compile("\r\r?\n|[\r\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufe0e\ufe0f\ufeff]")
_PIECE = re.compile("[\x00-\x7f]*+[^\x00-\x7f]{0,1000}+")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = (
    (b"%PDF-", "a PDF document"),
    (b"PK\x03\x04", "a zip archive or a word processor's document"),
    (b"{\\rtf", "a rich text (RTF) document"),
)
_SAVE_AS_TEXT = "save it as plain text in UTF-8"


class Source:
    """`text` is in NFC, with `\\n` between lines and no zero-width characters. Spans are offsets into it."""

    def __init__(self, name: str, text: str, *, is_legacy: bool = False) -> None:
        self.name = name
        self.is_legacy = is_legacy  # not Unicode, and taken for Windows-1252
        # Old Windows tools end a file with Ctrl-Z.
        text = _LINE_BREAK.sub("\n", text).removesuffix("\x1a")
        self.text = text if text.isascii() else _composed(_INVISIBLE.sub("", text))

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[match.end() for match in re.finditer("\n", self.text)]]

    @cached_property
    def _printable_text(self) -> str:
        return printable(self.text)

    def position(self, offset: int) -> tuple[int, int]:
        """Line and column, both from 1. A column counts characters."""
        number = bisect_right(self._line_starts, offset)
        return number, offset - self._line_starts[number - 1] + 1

    def line(self, number: int) -> str:
        """That line, safe to show, with each character in its column."""
        starts = self._line_starts
        if not 1 <= number <= len(starts):
            return ""
        end = starts[number] - 1 if number < len(starts) else len(self.text)
        return self._printable_text[starts[number - 1] : end]


def _composed(text: str) -> str:
    """In pieces, since composing takes time quadratic in a run of accents, and cannot be interrupted."""
    return "".join([unicodedata.normalize("NFC", piece) for piece in _PIECE.findall(text)])


def printable(text: str) -> str:
    """Replaces, one for one, each character that could drive a terminal. Tabs and newlines stay."""
    return text if text.replace("\n", "").isprintable() else _UNPRINTABLE.sub("\ufffd", text)


def read_source(path: str | os.PathLike[str]) -> Source:
    name = os.fspath(path)
    try:
        mode = os.stat(name).st_mode
        if stat.S_ISDIR(mode):
            raise Refusal(Code.IO, f"`{name}` is a folder, not a file", hint="name a `.cac` file inside it")
        if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode)):
            raise Refusal(Code.IO, f"`{name}` is a device, not a file")
        with open(name, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        hint = f"did you mean `{name}.cac`?" if os.path.isfile(f"{name}.cac") else None
        raise Refusal(Code.IO, f"there is no file `{name}`", hint=hint) from None
    except OSError as error:
        raise Refusal(Code.IO, f"cannot read `{name}`: {(error.strerror or str(error)).lower()}") from None
    except ValueError:
        raise Refusal(Code.IO, f"`{printable(name)}` is not a possible file name") from None
    return decode(data, name)


def decode(data: bytes, name: str) -> Source:
    """Reads UTF-8, UTF-16 and UTF-32, and as Windows-1252 what is none of them."""
    if len(data) > MAX_FILE_BYTES:
        message = f"`{name}` is larger than {MAX_FILE_BYTES // 2**20} MB"
        raise Refusal(Code.LIMIT, message, hint="split it into modules and `import` them")
    for signature, description in _OTHER_FORMATS:
        if data.startswith(signature):
            raise Refusal(Code.IO, f"`{name}` is {description}, not plain text", hint=_SAVE_AS_TEXT)
    encoding = _marked_encoding(data)
    is_legacy = False
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None and _is_binary(data.decode("latin-1")):
            raise _binary(name) from None
        text, is_legacy = _legacy_text(data, name, encoding, error.start), True
    if _is_binary(text):
        raise _binary(name)
    return Source(name, text, is_legacy=is_legacy)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(len(head) // 4, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(data: bytes, name: str, encoding: str | None, bad_offset: int) -> str:
    """The text of a file that is not valid in its Unicode encoding, if Windows-1252 is a safe reading."""
    lenient = data.decode(encoding or "utf-8", "replace")
    # A file that is partly UTF-8 is damaged: another code page would silently change its symbols.
    if encoding is None and len(re.findall("[^\x00-\x7f\ufffd]", lenient)) * 4 < lenient.count("\ufffd"):
        try:
            return data.decode("cp1252")
        except UnicodeDecodeError as error:
            bad_offset = error.start
    line = data[:bad_offset].decode(encoding or "utf-8", "replace").count("\n") + 1
    message = f"line {line} of `{name}` is not valid {(encoding or 'utf-8').upper()} (byte 0x{data[bad_offset]:02X})"
    raise Refusal(Code.IO, message, hint=_SAVE_AS_TEXT)


def _is_binary(text: str) -> bool:
    head = text[:4096]
    return "\x00" in text or len(re.findall("[\x01-\x08\x0e-\x19\x1c-\x1f]", head)) > 4 + len(head) // 20


def _binary(name: str) -> Refusal:
    return Refusal(
        Code.IO, f"`{name}` is a binary file, not text", hint="a source file is plain text, ending in `.cac`"
    )
