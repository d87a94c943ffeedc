"""The shape of a `notation` or `binder` command: refuses what could not be read back in one way."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from cacrepl.integers import from_digits
from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.building.arguments import misuse
from cacrepl.syntax.commands import DeclareBinder, DeclareMixfix
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.tree import Expr, Name
from cacrepl.syntax.words import SYMBOL_TERMINALS, check_operator_text, is_name

MAX_LEVEL = 99
# These have a meaning of their own, which a notation may borrow once it has begun.
_BORROWED = frozenset({",", ".", ":", ":=", "|", "=>", "->", "→", "-->", "⟶", "↪", "==", "≡", "in", "with"})


def level_of(number: Token) -> int:
    level = from_digits(number.text)
    if level > MAX_LEVEL:
        hint = "a higher level binds more tightly: `+` is usually 65 and `*` 70"
        raise Refusal(Code.SYNTAX, f"levels run from 0 to {MAX_LEVEL}", hint=hint, span=number.span)
    return level


def binder_command(word: Token, parts: Sequence[Token], meaning: Expr) -> DeclareBinder:
    if [part.type for part in parts] != ["STRING"] or not isinstance(meaning, Name) or meaning.explicit:
        span = Span(parts[0].start, meaning.span.end)
        raise misuse("binder", "`binder` takes a word in double quotes, `:=` and the name of a symbol", span)
    return DeclareBinder(word.span, word.text, _first_word(parts[0]), meaning)


def mixfix_command(word: Token, parts: Sequence[Token], meaning: Expr) -> DeclareMixfix:
    number = parts[0] if parts[0].type == "NUMBER" else None
    parts = parts[1:] if number else parts
    quoted = [part for part in parts if part.type == "STRING"]
    if not quoted:
        raise misuse("notation", "a notation needs at least one word in double quotes", word.span)
    _check_alternation(parts)
    has_left, has_right = parts[0].type == "NAME", parts[-1].type == "NAME"
    if (has_left or has_right) and number is None:
        end = parts[0] if has_left else parts[-1]
        raise misuse("notation", "a notation that starts or ends with a term needs a level", end.span)
    if number is not None and not (has_left or has_right):
        message = "a notation that starts and ends with a word takes no level"
        raise Refusal(Code.SYNTAX, message, hint="leave it out: the words act as brackets", span=number.span)
    words = (_first_word(quoted[0]), *[_later_word(part) for part in quoted[1:]])
    parameters = tuple([Name(part.span, part.text) for part in parts if part.type == "NAME"])
    level = 0 if number is None else level_of(number)
    return DeclareMixfix(word.span, word.text, words, parameters, has_left, has_right, level, meaning)


def _check_alternation(parts: Sequence[Token]) -> None:
    names: set[str] = set()
    for part in parts:
        if part.type == "NUMBER":
            raise misuse("notation", "the level comes first", part.span)
        if part.type == "NAME" and not is_name(part.text):
            raise misuse("notation", f"`{part.text}` cannot name a part of a notation", part.span)
        if part.type == "NAME" and part.text in names:
            raise misuse("notation", f"`{part.text}` names two parts of this notation", part.span)
        names.add(part.text)
    for before, part in pairwise(parts):
        if before.type == part.type == "NAME":
            message = f"a word must part `{before.text}` from `{part.text}`, or one would be applied to the other"
            raise misuse("notation", message, part.span)
        if before.type == part.type:
            raise misuse("notation", "two words in a row: join them, or put a term between them", part.span)


def _first_word(token: Token) -> str:
    text = token.text[1:-1]
    if text in _BORROWED or text in SYMBOL_TERMINALS:
        message = f"`{text}` is built in, so it cannot be the first word of a notation"
        raise Refusal(Code.SYNTAX, message, hint="choose another spelling", span=token.span)
    return _later_word(token)


def _later_word(token: Token) -> str:
    text = token.text[1:-1]
    if text not in _BORROWED and not is_name(text):
        check_operator_text(text, token.span, "a word")
    return text
