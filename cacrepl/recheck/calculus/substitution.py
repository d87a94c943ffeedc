"""Substitution, and going under binders. A binder is opened with a new variable, so no index is ever shifted."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .terms import Application, Binder, Bound, Term, Variable, apply, build


def _replace(root: Term, is_affected: Callable[[Term, int], bool], leaf: Callable[[Any, int], Term]) -> Term:
    """Replaces the affected leaves. Both functions are also told how many binders they are under."""
    done: dict[tuple[Term, int], Term] = {}

    def visit(term: Term, depth: int) -> Term:
        if not is_affected(term, depth):
            return term
        if (term, depth) not in done:
            if isinstance(term, Application):
                result = apply(visit(term.head, depth), [visit(argument, depth) for argument in term.arguments])
            elif isinstance(term, Binder):
                result = build(type(term), visit(term.domain, depth), visit(term.body, depth + 1))
            else:
                result = leaf(term, depth)
            done[term, depth] = result
        return done[term, depth]

    return visit(root, 0)


def instantiate(body: Term, values: Sequence[Term]) -> Term:
    """Puts values for the variables of the binders that were taken off `body`, the outermost first."""
    return _replace(body, lambda term, depth: term.loose > depth, lambda bound, depth: values[depth - bound.index - 1])


def substitute(root: Term, values: Mapping[Term, Term]) -> Term:
    return _replace(root, lambda term, _: not term.atoms.isdisjoint(values), lambda atom, _: values[atom])


def bind(form: type[Binder], context: Mapping[Term, Term], body: Term) -> Term:
    """`body` under a binder for each variable of the context."""
    levels = {variable: level for level, variable in enumerate(context)}

    def close(root: Term, binders: int) -> Term:
        def index(variable: Term, depth: int) -> Term:
            return build(Bound, depth + binders - levels[variable] - 1)

        return _replace(root, lambda term, _: not levels.keys().isdisjoint(term.atoms), index)

    result = close(body, len(context))
    for variable, domain in reversed(list(context.items())):
        result = build(form, close(domain, levels[variable]), result)
    return result


def unbind(form: type[Binder], term: Term) -> tuple[dict[Term, Term], Term]:
    """Opens a row of binders: new variables with their types, and the body."""
    context: dict[Term, Term] = {}
    while isinstance(term, form):
        context[Variable()] = instantiate(term.domain, list(context))
        term = term.body
    return context, instantiate(term, list(context))
