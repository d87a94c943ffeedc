"""What to say where a tactic is ours, but its arguments or its punctuation are Rocq's or Lean's."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.syntax.advice.habits import NO_NAMES_AHEAD, ONE_TERM
from cacrepl.syntax.lexing.tokens import Token

_BY_NAME = "a case goes by the name of its constructor, as in `case zero;` or `case cons x l;`"
_NO_BRANCHES = "`<;>` runs one tactic on every goal; for different ones, use `case`, or `first t | u`"
_AFTER_WORD = {
    ("rewrite", "->"): "left to right needs no arrow: `rewrite h;`",
    ("rewrite", "!"): "to rewrite as often as it can be done, write `repeat rewrite h;`",
    ("apply", "<"): "`apply h;` tries both directions of an equivalence",
    ("intro", "->"): "name the equation and use it: `intro e; subst;` or `intro e; rewrite e;`",
    ("all", ":"): "`all` takes no colon: `all reflexivity;`",
    ("first", "["): "`first` takes no brackets: `first assumption | reflexivity;`",
    ("<;>", "["): _NO_BRANCHES,
    ("have", ":"): "the hypothesis needs a name: `have h : T;`",
    ("in", "*"): "there is no `in *`: run the tactic once for each hypothesis, and once for the goal",
    ("auto", "with"): "there are no hint databases: name the lemmas, as in `eauto using f g;`, or try `lia`",
    ("eauto", "with"): "there are no hint databases: name the lemmas, as in `eauto using f g;`",
}
_ANYWHERE_IN = {
    ("apply", "with"): "give the arguments in order, with `_` for any to be found: `apply (@f _ b);`",
    ("apply", "as"): "`apply f in h` keeps the name; for another, write `have k := f h;`",
    ("intro", "|"): "a pattern is written `(a, b)`; for a type with several constructors, use `cases`",
    ("case", "=>"): "the tactics of a case follow its `;`, as in `case succ k ih; simpl;`",
    ("case", "::"): _BY_NAME,
    ("constructor", "NUMBER"): "to choose a constructor, `apply` it by its name",
    ("auto", "NUMBER"): "`auto` needs no depth; `eauto 5;` takes one",
}


def tactic_advice(word: str, seen: Sequence[Token]) -> str | None:
    """`word` is the last tactic in `seen`, which ends with the token that the parser refused."""
    token, before = seen[-1], seen[-2].text if len(seen) > 1 else ""
    if word in ("induction", "cases", "inversion", "injection") and (
        token.text == "with" or any(other.text == "as" for other in seen)
    ):
        return NO_NAMES_AHEAD
    if before == "case" and token.type != "SEMICOLON" and word == "case":
        return _BY_NAME
    if word in ("intro", "case") and token.text in ("[", "⟨"):
        return _ANYWHERE_IN["intro", "|"]
    if token.type == "SEMICOLON" and _is_in_group(seen):
        return "`;` ends the whole command: inside parentheses, tactics are joined by `<;>`"
    is_after_target = len(seen) > 2 and seen[-3].type == "IN"
    if token.type == "COMMA" and word in ONE_TERM and not is_after_target:
        return ONE_TERM[word]
    if advice := _ANYWHERE_IN.get((word, token.text)) or _ANYWHERE_IN.get((word, token.type)):
        return advice
    if is_after_target and token.type in ("NAME", "COMMA"):
        return f"`in` takes one hypothesis: run `{word}` once for each"
    return _AFTER_WORD.get((before, token.text)) if before in (word, "<;>", "in") and word else None


def _is_in_group(seen: Sequence[Token]) -> bool:
    opened: list[str] = []
    for token in seen:
        if token.type in ("OPEN", "OPEN_TACTIC"):
            opened.append(token.type)
        elif token.type == "CLOSE" and opened:
            opened.pop()
    return opened[-1:] == ["OPEN_TACTIC"]
