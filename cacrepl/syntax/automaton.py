"""Runs the LALR tables on the tokens of one command."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, cast

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.syntax.build_commands import CommandBuilder
from cacrepl.syntax.commands import Command
from cacrepl.syntax.tables import load_tables
from cacrepl.syntax.tokens import Token

MAX_NESTING = 50_000

_TABLES = load_tables()
_STATES = _TABLES["states"]
_RULES = [(origin, length, getattr(CommandBuilder(), method)) for origin, length, method in _TABLES["rules"]]
_TERMINALS = sorted({symbol for state in _STATES for symbol in state if symbol.isupper()})


def parse_command(text: str, tokens: Iterable[Token]) -> Command:
    """Takes tokens up to the first `;`. They must go on at least that far, or to an `END`."""
    seen: list[Token] = []
    stack = [0]
    try:
        command = _run(tokens, seen, stack)
    except Refusal as refusal:
        from cacrepl.syntax.errors import missing_semicolon

        raise (refusal.code is Code.SYNTAX and missing_semicolon(text, seen)) or refusal from None
    if command is None:
        from cacrepl.syntax.errors import unexpected

        raise unexpected(text, seen, {terminal for terminal in _TERMINALS if _accepts(stack, terminal)})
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


def _accepts(stack: list[int], terminal: str) -> bool:
    """An LALR state may reduce on a terminal that then turns out to have no move, so this follows it through."""
    stack = stack.copy()
    while (action := _STATES[stack[-1]].get(terminal)) is not None and action < 0:
        origin, length, _ = _RULES[~action]
        stack[-length:] = (_STATES[stack[-length - 1]][origin],)
    return action is not None
