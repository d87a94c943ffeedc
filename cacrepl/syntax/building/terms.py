"""What the parser does at each rule of grammar.lark that belongs to terms."""

from __future__ import annotations

from typing import Any, NamedTuple, cast

from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.building.expansion import Phrase, listed, nested, quantified
from cacrepl.syntax.building.precedence import Group, atom, resolve
from cacrepl.syntax.forms import Mixfix
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.tree import Binding, Case, Conditional, Expr, Function, Let, Match, Product
from cacrepl.syntax.words import new_name

Children = list[Any]  # their types follow from the rule
Parameters = list[Token | list[Binding]]  # bare names and bracketed groups


class Clause(NamedTuple):
    """`: T`, `:= t`, `== u` or `in h`, under the terminal that introduces it."""

    terminal: str
    term: Expr


def clauses(children: Children) -> dict[str, Expr]:
    return {child.terminal: child.term for child in children if isinstance(child, Clause)}


def bindings_of(parameters: Parameters, bare_type: Expr | None = None) -> tuple[Binding, ...]:
    bindings: list[Binding] = []
    for parameter in parameters:
        if isinstance(parameter, Token):
            bindings.append(Binding(parameter.span, new_name(parameter.text, parameter.span), bare_type))
        else:
            bindings.extend(parameter)
    return tuple(bindings)


def local_definition(children: Children) -> tuple[Token, Expr | None, Expr | None]:
    """The name, type and value in `let` or `have`, with any parameters moved into the last two."""
    name, *parameters = children[1]
    if not isinstance(name, Token):
        hint = f"write `{children[0].text} x : A := t`, without brackets"
        raise Refusal(Code.SYNTAX, f"expected a name after `{children[0].text}`", hint=hint, span=name[0].span)
    new_name(name.text, name.span)
    found = clauses(children)
    annotation, value = found.get("COLON"), found.get("ASSIGN")
    if bindings := bindings_of(parameters):
        annotation = annotation and Product(annotation.span, bindings, annotation)
        value = value and Function(value.span, bindings, value)
    return name, annotation, value


class TermBuilder:
    def extended(self, children: Children) -> Children:
        if len(children) == 1:
            return children
        items: Children = children[0]
        items.append(children[1])
        return items

    def clause(self, children: Children) -> Clause:
        token, content = children
        return Clause(token.type, atom(content))

    def term(self, children: Children) -> Expr:
        first = children[0]
        if isinstance(first, Expr):
            return first
        if len(children) == 2:
            first.append(children[1])
        return atom(first[0]) if len(first) == 1 else resolve(first)

    def group(self, children: Children) -> Group:
        opening = children[0]
        annotation = children[2].term if len(children) == 4 else None
        return Group(Span(opening.start, children[-1].end), children[1], annotation, opening.type == "OPEN_BRACE")

    def gathered(self, children: Children) -> Children:
        """All the parts so far, in one list."""
        if type(children[0]) is not list:
            return children
        parts: Children = children[0]
        parts += children[1:]
        return parts

    def pair(self, children: Children) -> Group:
        opening, parts, closing = children
        span = Span(opening.start, closing.end)
        return Group(span, nested(parts[1].symbol, parts[::2], span), None, False)

    def phrase(self, children: Children) -> Phrase | Expr:
        parts = self.gathered(children)
        span, form = Span(parts[0].start, parts[-1].end), parts[-1].form
        inner = tuple([part for part in parts if isinstance(part, Expr)])
        if not isinstance(form, Mixfix):
            return listed(form[0], form[1], inner, span)
        phrase = Phrase(span, form, inner)
        return phrase.expanded(span) if form.is_closed else phrase

    def parameter_group(self, children: Children) -> list[Binding]:
        annotation = children[2].term if len(children) == 4 else None
        implicit = children[0].type == "OPEN_BRACE"
        return [Binding(name.span, new_name(name.text, name.span), annotation, implicit) for name in children[1]]

    def abstraction(self, children: Children) -> Expr:
        keyword, parameters, body = children[0], children[1], children[-1]
        annotation = children[2].term if len(children) == 5 else None
        if annotation is not None and not all(isinstance(parameter, Token) for parameter in parameters):
            message = "a type after `:` goes with bare names only, and here some names are in brackets"
            hint = "give each name its brackets, as in `(x : A) (y : B)`; the type of the result is not written"
            raise Refusal(Code.SYNTAX, message, hint=hint, span=annotation.span)
        if keyword.type == "QUANTIFIER":
            return quantified(keyword.symbol, bindings_of(parameters, annotation), body, keyword.span)
        node = Function if keyword.type == "FUN" else Product
        return node(Span(keyword.start, body.span.end), bindings_of(parameters, annotation), body)

    def let(self, children: Children) -> Expr:
        name, annotation, value = local_definition(children)
        body = children[-1]
        binding = Binding(name.span, name.text, annotation)
        return Let(Span(children[0].start, body.span.end), binding, cast(Expr, value), body)

    def case(self, children: Children) -> Case:
        patterns, _, body = children
        return Case(Span(patterns[0].span.start, body.span.end), tuple(patterns), body)

    def match(self, children: Children) -> Expr:
        cases = tuple(children[-2]) if isinstance(children[-2], list) else ()
        return Match(Span(children[0].start, children[-1].end), tuple(children[1]), cases)

    def conditional(self, children: Children) -> Expr:
        return Conditional(Span(children[0].start, children[-1].span.end), *children[1::2])
