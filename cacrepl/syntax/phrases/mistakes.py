"""What to say where the parser stops at a word of a notation, or for want of one."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.syntax.advice.errors import Unfinished, missing_semicolon
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.phrases.recognition import OpenPhrase


def misread_phrase(
    text: str, seen: list[Token], accepted: Collection[str], notation: Notation, unclosed: Sequence[OpenPhrase]
) -> Refusal | None:
    token = seen[-1]
    if token.type in ("STRAY", "OPEN_STRING", "OPEN_COMMENT") or missing_semicolon(text, seen):
        return None
    if unclosed and "NEXT_WORD" in accepted:
        return _unclosed(unclosed[-1], token)
    lacks_term = bool(unclosed) and "ARROW" not in accepted
    return _stray_word(notation, token) if token.type == "WORD" and "SORT" in accepted and not lacks_term else None


def _unclosed(phrase: OpenPhrase, token: Token) -> Refusal:
    awaited = " or ".join([f"`{word}`" for word in phrase.awaited])
    message = f"expected {awaited} to go on from `{phrase.first.text}`"
    shapes = [f"`{form.shape}`" for form in phrase.candidates] + ["`[a, b, c]`"] * phrase.may_be_list
    hint = "it is written " + " or ".join(shapes)
    if token.type == "END":
        return Unfinished(Code.SYNTAX, f"{message}, but the text ends here", hint=hint, span=phrase.first.span)
    if phrase.may_be_list and token.type == "COLON":
        hint += "; the paper's `[x:A]t` is `fun x : A => t`"
    found = f"`{token.text}`" if token.text else "the end"
    return Refusal(Code.SYNTAX, f"{message}, found {found}", hint=hint, span=token.span)


def _stray_word(notation: Notation, token: Token) -> Refusal:
    forms = [form for form in notation.usable_mixfixes if token.text in form.words]
    if not forms:
        hint = "remove it, or add the `[` that opens it"
        return Refusal(Code.SYNTAX, f"this `{token.text}` closes nothing", hint=hint, span=token.span)
    hint = "it is written " + " or ".join([f"`{form.shape}`" for form in forms])
    return Refusal(Code.SYNTAX, f"`{token.text}` is out of place here", hint=hint, span=token.span)
