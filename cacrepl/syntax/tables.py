"""The LALR tables that lark makes of grammar.lark.

Making them would double the time that a short run takes, so tables.json has them ready. If the grammar has been edited
since, they are made anew at each start, until `python -m cacrepl.syntax.tables` brings that file up to date.
"""

from __future__ import annotations

import json
import os
import zlib
from typing import Any, TypedDict

_GRAMMAR = os.path.join(os.path.dirname(__file__), "grammar.lark")
_READY_MADE = os.path.join(os.path.dirname(__file__), "tables.json")


class Tables(TypedDict):
    checksum: int  # of the grammar
    rules: list[tuple[str, int, str]]  # what a rule makes, of how many parts, and by which method of the builder
    states: list[dict[str, int]]  # for each symbol the next state, or `~n` to reduce by rule n; parsing starts in 0


def load_tables() -> Tables:
    with open(_READY_MADE, encoding="utf-8") as file:
        tables: Tables = json.load(file)
    grammar = read_grammar()
    return tables if tables["checksum"] == zlib.crc32(grammar.encode()) else compile_tables(grammar)


def read_grammar() -> str:
    with open(_GRAMMAR, encoding="utf-8") as file:
        return file.read()


def compile_tables(grammar: str) -> Tables:
    """States and rules are numbered in the order met, since lark's own order changes from run to run."""
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    parser: Any = Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False).parse_interactive("")
    configuration = parser.parser_state.parse_conf
    order = [configuration.start_state]
    rules: dict[tuple[str, int, str], int] = {}
    states = []
    for state in order:
        actions = {}
        for symbol, (action, target) in sorted(configuration.states[state].items()):
            if action is Shift:
                if target not in order:
                    order.append(target)
                actions[str(symbol)] = order.index(target)
            else:
                rule = (str(target.origin.name), len(target.expansion), str(target.alias or target.origin.name))
                actions[str(symbol)] = ~rules.setdefault(rule, len(rules))
        states.append(actions)
    return {"checksum": zlib.crc32(grammar.encode()), "rules": list(rules), "states": states}


if __name__ == "__main__":
    document = json.dumps(compile_tables(read_grammar()), separators=(",", ":"))
    with open(_READY_MADE, "w", encoding="utf-8", newline="\n") as output:
        print(document, file=output)
