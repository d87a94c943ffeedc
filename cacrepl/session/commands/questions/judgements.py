"""The terms of a query: elaborated, then checked again by the kernel."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.compiler.counting import counting_view
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.terms import KIND, Term
from cacrepl.session.context import Context
from cacrepl.syntax.commands import Query
from cacrepl.syntax.tree import Expr, Name, SortName


def for_question(context: Context) -> Context:
    """A question keeps none of its terms, so numerals made of plain symbols need not be written out in it."""
    state = context.state
    theory = replace(state.theory, signature=counting_view(state.signature, state.notation.numerals))
    return replace(context, state=replace(state, theory=theory))


def elaborated(elaborator: Elaborator, command: Query) -> tuple[Term, Term]:
    expr = command.term
    if command.type is None:
        # A name alone is asked about as it is: nothing could determine its implicit arguments.
        return elaborator.infer(Name(expr.span, expr.text, True, expr.operator) if isinstance(expr, Name) else expr)
    if isinstance(command.type, SortName) and command.type.is_kind:
        return elaborator.infer(expr)[0], KIND
    type = elaborator.check_type(command.type)
    return elaborator.check(expr, type), type


def judgement(context: Context, command: Query) -> tuple[Term, Term]:
    elaborator = context.elaborator()
    term, type = elaborated(elaborator, command)
    term, type = elaborator.finish(term), elaborator.finish(type)
    certify(context, term, type)
    return term, type


def certify(context: Context, term: Term, type: Term) -> None:
    """The kernel's verdict on what the elaborator made, before anything evaluates it."""
    checker = context.checker()
    if type is not KIND:
        checker.sort_of(type)
    checker.check(term, type)
    context.state.require_system(*([term] if type is KIND else [term, type]))


def equation(context: Context, term: Expr, other: Expr) -> tuple[Term, Term]:
    """Two terms of one type."""
    elaborator = context.elaborator()
    left, type = elaborator.infer(term)
    right = elaborator.infer(other)[0] if type is KIND else elaborator.check(other, type)
    left, right, type = elaborator.finish(left), elaborator.finish(right), elaborator.finish(type)
    certify(context, left, type)
    certify(context, right, type)
    return left, right
