"""Turns a flat chain of operands, operators and arrows into a tree, in one pass and without recursion."""

from __future__ import annotations

from typing import NamedTuple

from cacrepl.integers import from_digits
from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.building.expansion import Phrase, iterated
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.notation import Fixity, Operator, fixity_of
from cacrepl.syntax.tree import Apply, Ascription, Binding, Expr, Hole, Name, Numeral, Product, SortName


class Group(NamedTuple):
    """`(term)`, `(term : type)` or `{term : type}`."""

    span: Span
    term: Expr
    type: Expr | None
    implicit: bool


Item = Token | Group | Expr  # a part of an application


class _Operand(NamedTuple):
    term: Expr
    start: int  # with its parentheses, which the term's own span leaves out
    end: int


class _Pending(NamedTuple):
    """An operator, or the bindings of a product, that waits for the term on its right."""

    start: int
    left: Expr | None = None
    operator: Operator | None = None
    span: Span = Span(0, 0)
    bindings: tuple[Binding, ...] = ()
    phrase: Phrase | None = None  # where `operator` only stands in for a mixfix notation


def resolve(chain: list[Item | Phrase]) -> Expr:
    stack: list[_Pending] = []
    run: list[Item] = []  # a function and its arguments
    for item in chain:
        if isinstance(item, Phrase):
            run = _phrase(stack, run, item)
        elif not isinstance(item, Token):
            run.append(item)
        elif item.operator is not None:
            if run:
                left = _reduce(stack, _application(run), item.operator, item.span)
                stack.append(_Pending(left.start, left.term, item.operator, item.span))
                run = []
            else:
                stack.append(_Pending(item.start, None, item.operator, item.span))
        elif item.type == "ARROW":
            stack.append(_product(stack, run))
            run = []
        else:
            run.append(item)
    operand = _application(run)
    while stack:
        operand = _complete(stack.pop(), operand)
    return operand.term


def _phrase(stack: list[_Pending], run: list[Item], phrase: Phrase) -> list[Item]:
    """Treats it as an infix, prefix or postfix operator. Gives the run that follows it."""
    form = phrase.form
    operator = Operator(form.words[0], fixity_of(form), form.level, "")
    if not form.has_left:
        if run:
            message = f"`{form.shape}` ends in a term, so it cannot follow one"
            raise Refusal(Code.SYNTAX, message, hint="as an argument it needs parentheses", span=phrase.span)
        stack.append(_Pending(phrase.span.start, None, operator, phrase=phrase))
        return []
    left = _reduce(stack, _application(run), operator, phrase.span)
    if form.has_right:
        stack.append(_Pending(left.start, left.term, operator, phrase=phrase))
        return []
    return [phrase.expanded(Span(left.start, phrase.span.end), left.term)]


def _product(stack: list[_Pending], run: list[Item]) -> _Pending:
    bindings = _telescope(run)
    if bindings:
        return _Pending(run[0].span.start, bindings=bindings)
    domain = _application(run)
    while stack and stack[-1].operator is not None:
        domain = _complete(stack.pop(), domain)
    return _Pending(domain.start, bindings=(Binding(Span(domain.start, domain.end), "_", domain.term),))


def _telescope(run: list[Item]) -> tuple[Binding, ...]:
    """The bindings of `(x y : A) {z : B}`, or none if the run is anything else."""
    bindings = []
    for group in run:
        if not isinstance(group, Group) or group.type is None:
            return ()
        for name in (group.term.head, *group.term.args) if isinstance(group.term, Apply) else (group.term,):
            if isinstance(name, Name) and not (name.explicit or name.operator or "." in name.text):
                bindings.append(Binding(name.span, name.text, group.type, group.implicit))
            elif isinstance(name, Hole) and name.goal is None:
                bindings.append(Binding(name.span, "_", group.type, group.implicit))
            else:
                return ()
    return tuple(bindings)


def _reduce(stack: list[_Pending], operand: _Operand, incoming: Operator, span: Span) -> _Operand:
    """Gives the operand to each waiting operator that binds it more tightly than the incoming one."""
    while stack and (waiting := stack[-1].operator) is not None and waiting.level >= incoming.level:
        if waiting.level == incoming.level and waiting.fixity is not Fixity.PREFIX:
            if waiting.fixity is not incoming.fixity or waiting.fixity is Fixity.NONE:
                raise _ambiguous(waiting, incoming, span)
            if waiting.fixity is Fixity.RIGHT:
                break
        operand = _complete(stack.pop(), operand)
    return operand


def _ambiguous(first: Operator, second: Operator, span: Span) -> Refusal:
    if not (first.symbol and second.symbol):
        message = f"`{first.text}` and `{second.text}` are both at level {first.level}, and a `notation` does not chain"
        return Refusal(Code.SYNTAX, message, hint="add parentheses", span=span)
    if first.text == second.text:
        message = f"`{first.text}` is declared with `infix`, so it does not chain"
    else:
        message = (
            f"`{first.text}` ({first.fixity}) and `{second.text}` ({second.fixity}) are both at level {first.level}, "
            "so it is not clear which comes first"
        )
    hint = f"add parentheses: `(a {first.text} b) {second.text} c` or `a {first.text} (b {second.text} c)`"
    return Refusal(Code.SYNTAX, message, hint=hint, span=span)


def _complete(pending: _Pending, right: _Operand) -> _Operand:
    span = Span(pending.start, right.end)
    if pending.operator is None:
        return _Operand(Product(span, pending.bindings, right.term), *span)
    if pending.phrase is not None:
        return _Operand(pending.phrase.expanded(span, pending.left, right.term), *span)
    head = Name(pending.span, pending.operator.symbol, operator=True)
    args = [right.term] if pending.left is None else [pending.left, right.term]
    return _Operand(Apply(span, head, args), *span)


def _application(run: list[Item]) -> _Operand:
    if isinstance(run[0], Token) and run[0].type == "POWER" and len(run) > 1:
        run = [_power(run[0], run[1]), *run[2:]]
    head = atom(run[0])
    start, end = run[0].span
    if len(run) == 1:
        return _Operand(head, start, end)
    end = run[-1].span.end
    args = [atom(item) for item in run[1:]]
    if isinstance(head, Apply):
        head.args.extend(args)
        args = head.args
        head = head.head
    return _Operand(Apply(Span(start, end), head, args), start, end)


def _power(power: Token, argument: Item) -> Group:
    span = Span(power.start, argument.span.end)
    successor = Name(power.span, power.symbol or "", operator=True)
    count = from_digits(power.text.partition("^")[2])
    return Group(span, iterated(successor, count, atom(argument), span), None, False)


def atom(item: Item) -> Expr:
    if isinstance(item, Token):
        span, text = Span(item.start, item.end), item.text
        if item.type == "POWER":
            message = f"`{text}` takes the term after it, so it cannot be an argument"
            raise Refusal(Code.SYNTAX, message, hint=f"add parentheses: `f ({text} n)`", span=span)
        if item.symbol is not None:
            return Name(span, item.symbol, item.type == "EXPLICIT", operator=True)
        if item.type == "NAME":
            return Hole(span, None) if text == "_" else Name(span, text)
        if item.type == "NUMBER":
            return Numeral(span, from_digits(text))
        if item.type == "SORT":
            return SortName(span, text in ("Kind", "□"))
        return Hole(span, text[1:]) if item.type == "GOAL" else Name(span, text[1:], explicit=True)
    if not isinstance(item, Group):
        return item
    if item.implicit:
        message = "braces bind implicit names in front of an arrow, as in `{A : *} -> A -> A`"
        hint = "to pass an implicit argument yourself, put `@` before the function: `@nil nat`"
        raise Refusal(Code.SYNTAX, message, hint=hint, span=item.span)
    return item.term if item.type is None else Ascription(item.span, item.term, item.type)
