"""What the parser does at each rule of grammar.lark that belongs to commands."""

from __future__ import annotations

from cacrepl.integers import from_digits
from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.building.arguments import check_arguments, misuse, name_of, tokens_of
from cacrepl.syntax.building.notations import binder_command, level_of, mixfix_command
from cacrepl.syntax.building.tactics import TacticBuilder
from cacrepl.syntax.building.terms import Children, Parameters, bindings_of, clauses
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
    Text,
    Words,
    Wrapped,
)
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.notation import Fixity
from cacrepl.syntax.tree import Binding, Name, Numeral
from cacrepl.syntax.words import check_operator_text, new_name


class CommandBuilder(TacticBuilder):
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
        cases = tuple(children[-1]) if isinstance(children[-1], list) else ()
        return Declare(word.span, word.text, names, bindings, found.get("COLON"), found.get("ASSIGN"), word.doc, cases)

    def group_of_definitions(self, children: Children) -> Command:
        first: Declare = children[0][0]
        first.others = tuple(children[0][1:])
        return first

    def operator(self, children: Children) -> Command:
        word, number, spelling, _, symbol = children
        level, text = level_of(number), spelling.text[1:-1]
        check_operator_text(text, spelling.span)
        if text == "*" and word.text == "prefix":
            message = "`*` is the sort where a term starts, so it cannot be a prefix operator"
            raise Refusal(Code.SYNTAX, message, hint="choose another spelling", span=spelling.span)
        return DeclareOperator(word.span, word.text, Fixity(word.text), level, text, name_of(symbol))

    def notation(self, children: Children) -> Command:
        word, parts, value = children
        return (binder_command if word.text == "binder" else mixfix_command)(word, parts, value.term)

    def abbreviation(self, children: Children) -> Command:
        word, found = children[0], clauses(children)
        names, bindings = _header(word.text, children[1])
        return Declare(word.span, word.text, names, bindings, found.get("COLON"), found["ASSIGN"], word.doc)

    def bare_term(self, children: Children) -> Command:
        return Query(children[0].span, "eval", children[0])

    def query(self, children: Children) -> Command:
        word, term, found = children[0], children[1], clauses(children)
        if word.text == "step" and isinstance(term, Numeral):
            return Words(word.span, word.text, (term.value,))
        return Query(word.span, word.text, term, found.get("COLON"), found.get("EQUIV"))

    def words(self, children: Children) -> Command:
        word, arguments = children[0], tokens_of(children[1:])
        check_arguments(word, arguments)
        values = [from_digits(token.text) if token.type == "NUMBER" else _name_or_text(token) for token in arguments]
        return Words(word.span, word.text, tuple(values))

    def wrapped(self, children: Children) -> Command:
        word, arguments, command = children[0], tokens_of(children[1:-1]), children[-1]
        return Wrapped(word.span, word.text, tuple([_name_or_text(token) for token in arguments]), command)


def _name_or_text(token: Token) -> Name | Text:
    return Text(token.span, token.text[1:-1]) if token.type == "STRING" else name_of(token)


def _header(word: str, parts: Parameters, *, several: bool = False) -> tuple[tuple[Name, ...], tuple[Binding, ...]]:
    """The names that a declaration introduces, and the binders after them."""
    if not isinstance(parts[0], Token):
        raise misuse(word, "expected the name being declared before these brackets", parts[0][0].span)
    names = []
    for part in parts if several else parts[:1]:
        if not isinstance(part, Token):
            break
        if part.text == "_":
            raise misuse(word, "`_` stands for something to infer, so it cannot be declared", part.span)
        names.append(Name(part.span, new_name(part.text, part.span)))
    return tuple(names), bindings_of(parts[len(names) :])
