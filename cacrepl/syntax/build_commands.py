"""What the parser does at each rule of grammar.lark that belongs to commands."""

from __future__ import annotations

import re

from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.build_terms import Children, Parameters, TermBuilder, bindings_of, clauses, local_definition
from cacrepl.syntax.commands import (
    Command,
    Constructor,
    Declare,
    DeclareBlock,
    DeclareOperator,
    Equation,
    Equations,
    InductiveType,
    Query,
    SymbolGroup,
    Tactic,
    Text,
    Words,
    Wrapped,
)
from cacrepl.syntax.notation import Fixity
from cacrepl.syntax.tokens import Token, number_value
from cacrepl.syntax.tree import Binding, Expr, Name, Numeral
from cacrepl.syntax.usage import USAGE
from cacrepl.syntax.words import check_operator_text

MAX_LEVEL = 99

# The arguments a command or tactic takes, as a pattern over n (name), s (string) and i (integer), and in words.
# One that is not listed takes none.
_ARGUMENTS = {
    "numerals": ("nn", "two names, for zero and successor"),
    "import": ("[ns]+", "module names, or paths in double quotes"),
    "undo": ("i?", "a number of commands, or nothing"),
    "reset": ("n?", "one name, or nothing"),
    "set": ("(n[nis]?)?", "an option and its value, or nothing"),
    "save": ("s", "a file name in double quotes"),
    "search": ("s", "a pattern, or text in double quotes"),
    "help": ("[ns]?", "one topic, or nothing"),
    "intro": ("n*", "names"),
    **dict.fromkeys(("clear", "revert", "unfold"), ("n+", "one or more names")),
    **dict.fromkeys(("print", "explain", "assumptions"), ("n", "one name")),
}
_ARGUMENT_LETTERS = {"NAME": "n", "STRING": "s", "NUMBER": "i"}
_TACTICS_WITH_TARGET = ("rewrite", "simpl", "unfold")


class CommandBuilder(TermBuilder):
    """A command's span starts as that of its first word, and `finished` stretches it to the `;`."""

    def finished(self, children: Children) -> Command:
        command: Command = children[0]
        inner: Command | None = command
        while inner is not None:
            inner.span = Span(inner.span.start, children[1].end)
            inner = inner.command if isinstance(inner, Wrapped) else None
        return command

    def listed(self, children: Children) -> Children:
        """One more item, after a separator."""
        return self.extended(children[::2])

    def block(self, children: Children) -> Command:
        word = children[0][0][0]
        return DeclareBlock(word.span, word.text, tuple([member for _, member in children[0]]))

    def symbols(self, children: Children) -> tuple[Token, SymbolGroup]:
        word = children[0]
        names, bindings = _header(word.text, children[1], several=True)
        rules = tuple(children[4]) if len(children) == 5 else ()
        if rules and len(names) > 1:
            hint = "declare the symbols first and give their rules with `rule`, or join them by `with symbol`"
            raise Refusal(Code.SYNTAX, "only a single symbol can be followed by rules", hint=hint, span=names[1].span)
        return word, SymbolGroup(names, bindings, children[2].term, rules, word.doc)

    def inductive(self, children: Children) -> tuple[Token, InductiveType]:
        word = children[0]
        (name,), bindings = _header(word.text, children[1])
        constructors = tuple(children[-1]) if isinstance(children[-1], list) else ()
        return word, InductiveType(name, bindings, children[2].term, constructors, word.doc)

    def constructor(self, children: Children) -> Constructor:
        (name,), bindings = _header("inductive", children[0])
        if bindings and bindings[0].type is None and not bindings[0].implicit:
            hint = f"give each constructor its own `|` and its type: `| {name.text} : A -> T | …`"
            raise Refusal(Code.SYNTAX, f"expected `:` after `{name.text}`", hint=hint, span=bindings[0].span)
        return Constructor(name, bindings, children[1].term, children[0][0].doc)

    def equation(self, children: Children) -> Equation:
        left, _, right = children
        return Equation(Span(left.span.start, right.span.end), left, right)

    def equations(self, children: Children) -> Command:
        return Equations(children[0].span, children[0].text, tuple(children[-1]))

    def assume(self, children: Children) -> Command:
        word = children[0]
        names, bindings = _header(word.text, children[1], several=word.text != "recursor")
        return Declare(word.span, word.text, names, bindings, children[2].term, None, word.doc)

    def define(self, children: Children) -> Command:
        word, found = children[0], clauses(children)
        names, bindings = _header(word.text, children[1])
        return Declare(word.span, word.text, names, bindings, found.get("COLON"), found.get("ASSIGN"), word.doc)

    def operator(self, children: Children) -> Command:
        word, number, spelling, _, symbol = children
        level, text = number_value(number.text), spelling.text[1:-1]
        if level > MAX_LEVEL:
            hint = "a higher level binds more tightly: `+` is usually 65 and `*` 70"
            raise Refusal(Code.SYNTAX, f"levels run from 0 to {MAX_LEVEL}", hint=hint, span=number.span)
        check_operator_text(text, spelling.span)
        if text == "*" and word.text == "prefix":
            message = "`*` is the sort where a term starts, so it cannot be a prefix operator"
            raise Refusal(Code.SYNTAX, message, hint="choose another spelling", span=spelling.span)
        return DeclareOperator(word.span, word.text, Fixity(word.text), level, text, _name(symbol))

    def bare_term(self, children: Children) -> Command:
        return Query(children[0].span, "eval", children[0])

    def query(self, children: Children) -> Command:
        word, term, found = children[0], children[1], clauses(children)
        if word.text == "step" and isinstance(term, Numeral):
            return Words(word.span, word.text, (term.value,))
        return Query(word.span, word.text, term, found.get("COLON"), found.get("EQUIV"))

    def words(self, children: Children) -> Command:
        word, arguments = children[0], _tokens(children[1:])
        _check_arguments(word, arguments)
        values = [number_value(token.text) if token.type == "NUMBER" else _name_or_text(token) for token in arguments]
        return Words(word.span, word.text, tuple(values))

    def wrapped(self, children: Children) -> Command:
        word, arguments, command = children[0], _tokens(children[1:-1]), children[-1]
        return Wrapped(word.span, word.text, tuple([_name_or_text(token) for token in arguments]), command)

    def name_tactic(self, children: Children) -> Command:
        word = children[0]
        names = _tokens(children[1:])
        _check_arguments(word, names)
        return Tactic(word.span, word.text, tuple([_name(name) for name in names]), target=_target(children))

    def term_tactic(self, children: Children) -> Command:
        word = children[0]
        term = next((child for child in children if isinstance(child, Expr)), None)
        backward = len(children) > 1 and isinstance(children[1], Token)
        return Tactic(word.span, word.text, term=term, backward=backward, target=_target(children))

    def have(self, children: Children) -> Command:
        name, annotation, value = local_definition(children)
        return Tactic(children[0].span, "have", (_name(name),), term=value, type=annotation)


def _tokens(children: Children) -> list[Token]:
    """The arguments after a command's word, which come as one token, as a list, or not at all."""
    first = children[0] if children else None
    return [first] if isinstance(first, Token) else first if isinstance(first, list) else []


def _name(token: Token) -> Name:
    if token.operator is not None:
        return Name(token.span, token.operator.symbol, operator=True)
    return Name(token.span, token.text)


def _name_or_text(token: Token) -> Name | Text:
    return Text(token.span, token.text[1:-1]) if token.type == "STRING" else _name(token)


def _misuse(word: str, message: str, span: Span) -> Refusal:
    return Refusal(Code.SYNTAX, message, hint=f"for example `{USAGE[word]}`", span=span)


def _header(word: str, parts: Parameters, *, several: bool = False) -> tuple[tuple[Name, ...], tuple[Binding, ...]]:
    """The names that a declaration introduces, and the binders after them."""
    if not isinstance(parts[0], Token):
        raise _misuse(word, "expected the name being declared before these brackets", parts[0][0].span)
    names = []
    for part in parts if several else parts[:1]:
        if not isinstance(part, Token):
            break
        if part.text == "_":
            raise _misuse(word, "`_` stands for something to infer, so it cannot be declared", part.span)
        names.append(_name(part))
    return tuple(names), bindings_of(parts[len(names) :])


def _check_arguments(word: Token, arguments: list[Token]) -> None:
    pattern, wanted = _ARGUMENTS.get(word.text, ("", "no arguments"))
    if not re.fullmatch(pattern, "".join([_ARGUMENT_LETTERS[argument.type] for argument in arguments])):
        span = Span(arguments[0].start, arguments[-1].end) if arguments else word.span
        raise _misuse(word.text, f"`{word.text}` takes {wanted}", span)


def _target(children: Children) -> Name | None:
    word, target = children[0].text, clauses(children).get("IN")
    if target is None:
        return None
    if word not in _TACTICS_WITH_TARGET:
        raise _misuse(word, f"`{word}` acts on the goal, so it takes no `in`", target.span)
    if not isinstance(target, Name):
        raise _misuse(word, "expected the name of a hypothesis after `in`", target.span)
    return target
