"""What Tab offers, by where the cursor stands in its command."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from cacrepl.kernel.terms import Term
from cacrepl.render.refusals import harmless
from cacrepl.repl.entry import last_command
from cacrepl.repl.escapes import ESCAPES
from cacrepl.session.context import Context
from cacrepl.session.session import Session
from cacrepl.session.state import State
from cacrepl.syntax.usage import USAGE
from cacrepl.syntax.words import (
    COMMAND_TERMINALS,
    COMMAND_WORDS,
    NAME_CHARACTER,
    RESERVED,
    TACTIC_WORDS,
    TRUSTABLE,
)

Offer = tuple[str, str | Callable[[], str]]  # a word, and what is shown beside it

_WORD = re.compile(rf"{NAME_CHARACTER}*$")
_ESCAPE = re.compile(r"\\([A-Za-z]+|_\d?|[-<>=]+)$")
_PATH = re.compile(r'(?:import|save|export)\b[^;"]*(?:"[^"]*"[^;"]*)*"([^"]*)$|^:(?:load|l)\s+(.*)$')
_LONGEST_WORD = 200
_MOST_OFFERS = 500
_TYPE_LENGTH = 70


class CacCompleter(Completer):
    def __init__(
        self, session: Callable[[], Session], shortcuts: Callable[[], dict[str, str]], *, unicode: bool
    ) -> None:
        self._unicode = unicode
        self._session = session
        self._shortcuts = shortcuts

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        before, line = document.text_before_cursor, document.current_line_before_cursor[-_LONGEST_WORD:]
        if path := _PATH.search(line):
            yield from _paths(path[1] if path[1] is not None else path[2], closing='"' * (path[1] is not None))
            return
        if (escape := _ESCAPE.search(line)) and (symbols := _symbols(escape[1])):
            yield from symbols
            return
        offers: Iterable[Offer]
        if re.fullmatch(r":\w*", before):
            typed, offers = before, self._shortcuts().items()
        else:
            word = _WORD.search(line)
            typed = word[0] if word else ""
            offers = self._offers(before[: len(before) - len(typed)], typed)
        matching = ((text, meaning) for text, meaning in offers if text.startswith(typed))
        for text, meaning in islice(matching, _MOST_OFFERS):
            yield Completion(text, -len(typed), display_meta=meaning)

    def _offers(self, before: str, typed: str) -> Iterator[Offer]:
        session = self._session()
        # A stand-in for the word shows whether a command word would be one here, and is lost inside a comment.
        *tokens, _ = last_command(f"{before} eval", session.state.notation)
        if not tokens or tokens[-1].text != "eval":
            return
        *tokens, probe = tokens
        words = [token for token in tokens if token.type == COMMAND_TERMINALS.get(token.text)]
        command = words[-1].text if words else ""
        if command == "trust":
            yield from _plain(TRUSTABLE)
            if probe.type == "NAME":
                return
        if probe.type != "NAME":
            tactics = TACTIC_WORDS if session.state.proof else ()
            yield from [(word, USAGE[word]) for word in (*tactics, *sorted(COMMAND_WORDS))]
            if typed and not tokens:
                yield from _names(session.state, typed, self._unicode)
        elif command == "import":
            yield from _plain(session.modules())
        elif command == "help":
            from cacrepl.session.commands.help import topics

            yield from _plain(topics())
        elif command == "set":
            yield from _settings([token.text for token in tokens[tokens.index(words[-1]) + 1 :]])
        else:
            yield from _names(session.state, typed, self._unicode)
            if len(typed) > 1 and COMMAND_TERMINALS.get(command) != "WORDS":
                yield from _plain(sorted(RESERVED))


def _plain(words: Iterable[str]) -> list[Offer]:
    return [(word, "") for word in words]


def _symbols(name: str) -> list[Completion]:
    names = [name] if name in ESCAPES else sorted(each for each in ESCAPES if each.startswith(name))
    spellings = {ESCAPES[each]: each for each in names}
    return [Completion(symbol, -len(name) - 1, f"{symbol} \\{each}") for symbol, each in spellings.items()]


def _settings(arguments: list[str]) -> list[Offer]:
    from cacrepl.session.commands.settings import SETTINGS

    if not arguments:
        return [(name, setting.meaning) for name, setting in SETTINGS.items()]
    setting = SETTINGS.get(arguments[0])
    return _plain(setting.values) if setting and len(arguments) == 1 and isinstance(setting.values, tuple) else []


def _names(state: State, prefix: str, unicode: bool) -> list[Offer]:
    """Variables, then symbols, each with its type and the first line of its `///` comment."""
    context = Context(state, unicode=unicode and state.options.unicode)

    def describe(type_: Term, doc: str) -> str:
        try:
            text = context.printer().brief(type_, _TYPE_LENGTH)
        except RecursionError:  # this runs outside the limits of a command
            text = "..."
        return harmless(f": {text}" + (f"  /// {doc.splitlines()[0]}" if doc else ""))

    variables = {variable.name: (variable.type, "") for variable in context.variables}
    symbols = {each.name: (each.type, each.doc) for each in state.signature if each.name.startswith(prefix)}
    names = dict.fromkeys([*variables, *sorted(symbols)])
    return [(name, partial(describe, *(variables.get(name) or symbols[name]))) for name in names]


def _paths(typed: str, closing: str) -> Iterator[Completion]:
    folder, start = os.path.split(typed)
    try:
        entries = sorted(os.scandir(os.path.expanduser(folder) or os.curdir), key=lambda entry: entry.name)
    except (OSError, ValueError):
        return
    for entry in entries:
        name = entry.name
        if name.startswith(start) and name.isprintable() and (start or not name.startswith(".")):
            if os.path.isdir(entry):
                yield Completion(f"{name}/", -len(start))
            elif name.lower().endswith(".cac"):
                yield Completion(name + closing, -len(start), name)
