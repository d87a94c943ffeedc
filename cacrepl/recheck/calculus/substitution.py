"""Substitution, and going under binders. A binder is opened with a new variable, so no index is ever shifted."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .terms import Application, Binder, Bound, Term, Variable, apply, build, spine

Test = Callable[[Term, int], bool]
Leaf = Callable[[Any, int], Term]


def _replace(term: Term, is_affected: Test, leaf: Leaf, depth: int, done: dict[tuple[Term, int], Term]) -> Term:
    """Replaces the affected leaves. Both functions are also told how many binders they are under."""
    if not is_affected(term, depth):
        return term
    if (term, depth) not in done:
        if isinstance(term, Application):
            head, *arguments = [_replace(part, is_affected, leaf, depth, done) for part in (term.head, *term.arguments)]
            done[term, depth] = apply(head, arguments)
        elif isinstance(term, Binder):
            domain = _replace(term.domain, is_affected, leaf, depth, done)
            done[term, depth] = build(type(term), domain, _replace(term.body, is_affected, leaf, depth + 1, done))
        else:
            return leaf(term, depth)
    return done[term, depth]


def instantiate(body: Term, values: Sequence[Term]) -> Term:
    """Puts values for the variables of the binders that were taken off `body`, the outermost first."""
    return _replace(body, lambda term, depth: term.loose > depth, lambda x, depth: values[depth - x.index - 1], 0, {})


def substitute(root: Term, values: Mapping[Term, Term]) -> Term:
    return _replace(root, lambda term, _: not values.keys().isdisjoint(term.atoms), lambda x, _: values[x], 0, {})


def bind(form: type[Binder], context: Mapping[Term, Term], body: Term) -> Term:
    """`body` under a binder for each variable of the context."""
    levels = {variable: level for level, variable in enumerate(context)}

    def close(root: Term, binders: int) -> Term:
        def index(variable: Term, depth: int) -> Term:
            return build(Bound, depth + binders - levels[variable] - 1)

        return _replace(root, lambda term, _: not levels.keys().isdisjoint(term.atoms), index, 0, {})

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


def map_parts(change: Callable[[Term], Term], term: Term) -> Term:
    """Changes the domains and body of a row of binders, or the arguments of any other head."""
    if not isinstance(term, Binder):
        return apply(spine(term)[0], [change(argument) for argument in spine(term)[1]])
    context, body = unbind(type(term), term)
    return bind(type(term), {variable: change(domain) for variable, domain in context.items()}, change(body))
