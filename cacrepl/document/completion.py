"""What may be typed next, by where the cursor stands in its command. It serves the prompt and editors alike."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from cacrepl.document.escapes import ESCAPES
from cacrepl.elaboration.cases.helpers import is_helper_name
from cacrepl.kernel.signature import Declaration
from cacrepl.kernel.terms import Term
from cacrepl.render.refusals import harmless
from cacrepl.session.context import Context
from cacrepl.syntax.advice.usage import USAGE
from cacrepl.syntax.lexing.tokens import Scanner, Token
from cacrepl.syntax.words import (
    COMMAND_TERMINALS,
    COMMAND_WORDS,
    NAME_CHARACTER,
    RESERVED,
    TACTIC_TERMINALS,
    TRUSTABLE,
    is_name,
)

_WORD = re.compile(rf"(?:{NAME_CHARACTER}|\.)*$")
_ESCAPE = re.compile(r"\\([A-Za-z]+|_\d?|[-<>=]*)$")
_PATH = re.compile(r'(?:import|save|export)\b[^;"]*(?:"[^"]*"[^;"]*)*"([^"]*)$')
_LONGEST_WORD = 200
_MOST_OFFERS = 500
_TYPE_LENGTH = 70


class Offer(NamedTuple):
    """`kind` is the role of a symbol, or `abbreviation`, `variable`, `keyword`, `module`, `escape` or `path`."""

    text: str
    kind: str
    meaning: Callable[[], str] = str  # put off, since printing a type takes time
    label: str = ""  # what a menu shows, if not the text


class Offers(NamedTuple):
    typed: str  # the text before the cursor that an offer replaces
    offers: list[Offer]


@dataclass(frozen=True, slots=True)
class Completer:
    context: Context
    modules: Callable[[], Iterable[str]]
    local_names: tuple[str, ...] = ()  # those that the unfinished command binds

    def complete(self, before: str) -> Offers:
        """`before` runs from the start of a command to the cursor."""
        line = before.rpartition("\n")[2][-_LONGEST_WORD:]
        if path := _PATH.search(line):
            return paths(path[1], self.context.origin.folder, closing='"')
        if (escape := _ESCAPE.search(line)) and (symbols := _symbols(escape[1])):
            return Offers(escape[0], symbols)
        word = _WORD.search(line)
        typed = word[0] if word else ""
        while "." in typed and typed.partition(".")[0] not in self.context.state.notation.qualifiers:
            typed = typed.partition(".")[2]  # the dot of a binder
        words = self._words(before.removesuffix(typed), typed)
        offers = {offer.text: offer for offer in words if offer.text.startswith(typed)}
        return Offers(typed, list(offers.values())[:_MOST_OFFERS])

    def _words(self, before: str, typed: str) -> Iterator[Offer]:
        # A stand-in for the word shows whether a command word would be one here, and is lost inside a comment.
        tokens = self._last_command(f"{before} eval")
        if not tokens or tokens[-1].end != len(f"{before} eval"):
            return
        *tokens, probe = tokens
        if self.context.state.proof and self._last_command(f"{before} auto")[-1].type != "NAME":
            yield from _keywords(TACTIC_TERMINALS)
            if probe.type == "NAME":  # after `try` or `<;>`
                return
        words = [token for token in tokens if token.type == COMMAND_TERMINALS.get(token.text)]
        command = words[-1].text if words else ""
        if command == "trust":
            yield from _plain(TRUSTABLE)
            if probe.type == "NAME":
                return
        if probe.type != "NAME":
            yield from _keywords(sorted(COMMAND_WORDS))
            if typed and not tokens:
                yield from self._names(typed)
        elif command == "import":
            yield from _plain(self.modules(), "module")
            if tokens[-1] is not words[-1]:
                yield from _plain(["as", "hiding"])
        elif command == "help":
            from cacrepl.session.commands.help import topics

            yield from _plain(topics())
        elif command == "set":
            yield from _settings([token.text for token in tokens[tokens.index(words[-1]) + 1 :]])
        else:
            yield from self._names(typed)
            if len(typed) > 1 and COMMAND_TERMINALS.get(command) != "WORDS":
                binders = [word for word in self.context.state.notation.quantifiers if is_name(word)]
                yield from _plain(sorted([*RESERVED, *binders]))

    def _last_command(self, text: str) -> list[Token]:
        state = self.context.state
        *tokens, _ = Scanner(state.notation).tokens(text, proving=state.proof is not None)
        ends = [number for number, token in enumerate(tokens, 1) if token.type == "SEMICOLON"]
        return tokens[max(ends, default=0) :]

    def _names(self, prefix: str) -> list[Offer]:
        """Variables, then symbols, each with its type and the first line of its `///` comment."""
        offers = {name: Offer(name, "variable") for name in self.local_names}
        for variable in self.context.variables:
            offers[variable.name] = Offer(variable.name, "variable", partial(self._described, variable.type, ""))
        signature, notation = self.context.state.signature, self.context.state.notation
        primary = {symbol.name: symbol.name for symbol in signature} | {name: name for name in notation.abbreviations}
        for name, meant in sorted((primary | dict(notation.qualified)).items()):
            if name.startswith(prefix) and name not in offers and not is_helper_name(name):
                symbol = signature.get(meant) or notation.abbreviations[meant]
                kind = symbol.role.value if isinstance(symbol, Declaration) else "abbreviation"
                offers[name] = Offer(name, kind, partial(self._described, symbol.type, symbol.doc))
        return list(offers.values())

    def _described(self, type_: Term, doc: str) -> str:
        try:
            text = self.context.printer().brief(type_, _TYPE_LENGTH)
        except RecursionError:  # the prompt asks outside the limits of a command
            text = "..."
        return harmless(f": {text}" + (f"  /// {doc.splitlines()[0]}" if doc else ""))


def paths(typed: str, base: str, closing: str = "") -> Offers:
    """The folders and `.cac` files that a path from `base` may go on with."""
    folder, start = os.path.split(typed)
    try:
        entries = sorted(os.scandir(os.path.join(base, os.path.expanduser(folder))), key=lambda entry: entry.name)
    except (OSError, ValueError):
        entries = []
    offers = []
    for entry in entries:
        name = entry.name
        if name.startswith(start) and name.isprintable() and (start or not name.startswith(".")):
            if os.path.isdir(entry):
                offers.append(Offer(f"{name}/", "path"))
            elif name.lower().endswith(".cac"):
                offers.append(Offer(name + closing, "path", label=name))
    return Offers(start, offers)


def _plain(words: Iterable[str], kind: str = "keyword") -> list[Offer]:
    return [Offer(word, kind) for word in words]


def _keywords(words: Iterable[str]) -> list[Offer]:
    return [Offer(word, "keyword", partial(str, USAGE.get(word, ""))) for word in words]


def _symbols(name: str) -> list[Offer]:
    names = [name] if name in ESCAPES else sorted(each for each in ESCAPES if each.startswith(name))
    spellings = {ESCAPES[each]: each for each in names}
    return [Offer(symbol, "escape", label=f"{symbol} \\{each}") for symbol, each in spellings.items()]


def _settings(arguments: list[str]) -> list[Offer]:
    from cacrepl.session.commands.settings import SETTINGS

    if not arguments:
        return [Offer(name, "keyword", partial(str, setting.meaning)) for name, setting in SETTINGS.items()]
    setting = SETTINGS.get(arguments[0])
    return _plain(setting.values) if setting and len(arguments) == 1 and isinstance(setting.values, tuple) else []
