"""Runs the LALR tables on the tokens of one command."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any, cast

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.syntax.building.commands import CommandBuilder
from cacrepl.syntax.commands import Command
from cacrepl.syntax.lexing.tokens import Scanner, Token
from cacrepl.syntax.phrases.recognition import Recogniser
from cacrepl.syntax.tables import load_tables

MAX_NESTING = 50_000

_TABLES = load_tables()
_STATES = _TABLES["states"]
_RULES = [(origin, length, getattr(CommandBuilder(), method)) for origin, length, method in _TABLES["rules"]]
_TERMINALS = sorted({symbol for state in _STATES for symbol in state if symbol.isupper()})


def parse_command(scanner: Scanner, text: str, tokens: Iterable[Token]) -> Command:
    """Takes tokens up to the first `;`. They must go on at least that far, or to an `END`."""
    seen: list[Token] = []
    stack = [0]
    recogniser = Recogniser(scanner, text, seen, partial(_accepts, stack))
    try:
        command = _run(recogniser.classified(tokens), seen, stack)
    except Refusal as refusal:
        from cacrepl.syntax.advice.errors import missing_semicolon

        raise (refusal.code is Code.SYNTAX and missing_semicolon(text, seen)) or refusal from None
    if command is None:
        from cacrepl.syntax.advice.errors import unexpected
        from cacrepl.syntax.phrases.mistakes import misread_phrase

        accepted = {terminal for terminal in _TERMINALS if _accepts(stack, terminal)}
        refusal_of_phrase = misread_phrase(text, seen, accepted, scanner.notation, recogniser.open)
        raise refusal_of_phrase or unexpected(text, seen, accepted)
    return command


def _run(tokens: Iterable[Token], seen: list[Token], stack: list[int]) -> Command | None:
    """None if the last token in `seen` has no move from the states on `stack`."""
    states, rules = _STATES, _RULES
    values: list[Any] = []
    depth = 0
    for token in tokens:
        seen.append(token)
        terminal = token.type
        while (action := states[stack[-1]].get(terminal)) is not None and action < 0:
            origin, length, build = rules[~action]
            values[-length:] = (build(values[-length:]),)
            stack[-length:] = (states[stack[-length - 1]][origin],)
        if action is None:
            break
        stack.append(action)
        values.append(token)
        if terminal == "SEMICOLON":
            _, _, finish = rules[~states[action]["$END"]]
            return cast(Command, finish(values))
        if terminal == "CLOSE":
            depth -= 1
        elif terminal == "OPEN":
            depth += 1
            if depth > MAX_NESTING:
                message = f"parentheses are nested more than {MAX_NESTING:,} deep"
                raise Refusal(Code.LIMIT, message, hint="name some of the parts with `def`", span=token.span)
    return None


def _accepts(stack: list[int], *terminals: str) -> bool:
    """An LALR state may reduce on a terminal that then turns out to have no move, so this follows it through.

    The stack may be deep, so it is not copied: `kept` of its states are left, with `above` on them.
    """
    kept, above = len(stack) - 1, stack[-1:]
    for terminal in terminals:
        while (action := _STATES[above[-1]].get(terminal)) is not None and action < 0:
            origin, length, _ = _RULES[~action]
            if (lacking := length + 1 - len(above)) > 0:
                above[:0] = stack[kept - lacking : kept]
                kept -= lacking
            above[-length:] = (_STATES[above[-length - 1]][origin],)
        if action is None:
            return False
        above.append(action)
    return True
