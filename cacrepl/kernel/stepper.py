"""Reduction as the paper defines it: one redex at a time, each with its position and its rule.

Positions are Dewey's. In `t u` the function is 1 and the argument 2; in a binder the domain is 1 and the body 2.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import abstract, instantiate, open_binder, substitute
from cacrepl.kernel.terms import App, Binder, Lam, Num, Sym, Term, Var, apply, spine

Position = tuple[int, ...]
_Trail = tuple["_Trail", int] | None  # a position, last step first, so that going down copies nothing


class Reason(StrEnum):
    BETA = "beta"
    DELTA = "delta"
    RULE = "rule"


@dataclass(frozen=True, slots=True, eq=False)
class Redex:
    """`term` and `substitution` are locally closed: `binders` stand for the binders above, outermost first."""

    position: Position
    reason: Reason
    term: Term
    substitution: dict[Var, Term]
    reduct: Term
    binders: tuple[Var, ...] = ()
    rule: Rule | None = None


def match(pattern: Term, term: Term) -> dict[Var, Term] | None:
    """The substitution that makes the algebraic `pattern` α-equal to `term`, if there is one."""
    found: dict[Var, Term] = {}
    pending = [(pattern, term)]
    while pending:
        wanted, part = pending.pop()
        if isinstance(wanted, Var):
            if found.setdefault(wanted, part) != part:
                return None
        elif not wanted.newest:
            if wanted != part:
                return None
        else:
            (symbol, patterns), (head, args) = spine(wanted), spine(part)
            if symbol != head or len(patterns) != len(args):
                return None
            pending += zip(patterns[::-1], args[::-1], strict=True)
    return found


def halves(term: Term) -> tuple[Term, ...]:
    """The subterms at positions 1 and 2; none for a sort, a variable or a symbol."""
    if isinstance(term, Binder):
        return term.domain, term.body
    head, args = spine(term)
    return (apply(head, args[:-1]), args[-1]) if args else ()


def subterm(term: Term, position: Position) -> tuple[Term, tuple[Var, ...]]:
    """The subterm at `position`, and the new variables that stand in it for the binders above."""
    binders: list[Var] = []
    for step in position:
        if step == 2 and isinstance(term, Binder):
            binders.append(Var(term.name, instantiate(term.domain, binders)))
        term = halves(term)[step - 1]
    return instantiate(term, binders), tuple(binders)


def replace(term: Term, position: Position, new: Term) -> Term:
    """`term` with `new` at `position`, where the binders above capture its loose indices."""
    above = []
    for step in position:
        parts = halves(term)
        above.append((term, parts, step))
        term = parts[step - 1]
    for parent, (first, second), step in reversed(above):
        first, second = (new, second) if step == 1 else (first, new)
        new = parent.rebuilt(first, second) if isinstance(parent, Binder) else apply(first, (second,))
    return new


def contract(term: Term, redex: Redex) -> Term:
    return replace(term, redex.position, abstract(redex.reduct, redex.binders))


def root_redexes(signature: Signature, term: Term) -> Iterator[Redex]:
    """The ways in which the whole of the locally closed `term` is a redex."""
    head, args = spine(term)
    if type(head) is Lam:
        if len(args) == 1:
            yield Redex((), Reason.BETA, term, {Var(head.name, head.domain): args[0]}, instantiate(head.body, args))
    elif not args and (body := _definition(signature, head)) is not None:
        yield Redex((), Reason.DELTA, term, {}, body)
    elif type(head) is Sym:
        for rule in signature.rules(head.name):
            if (found := match(rule.lhs, term)) is not None:
                yield Redex((), Reason.RULE, term, found, substitute(rule.rhs, found), rule=rule)


def redexes(signature: Signature, term: Term, *, innermost: bool = False, weak: bool = False) -> Iterator[Redex]:
    """Every redex of `term`, from the left: outermost first (normal order) or `innermost` first.

    If `weak`, those inside an abstraction or a product are left out.
    """
    normal: dict[int, Term] = {}  # shared subterms are searched once; holding them keeps their ids taken
    count = 0
    pending: list[tuple[Term, _Trail, int | None]] = [(term, None, None)]  # with the count on entering, to leave
    while pending:
        part, trail, count_before = pending.pop()
        leaving = count_before is not None
        if not leaving:
            if id(part) in normal or type(part) is Num:
                continue
            pending.append((part, trail, count))
            if (parts := halves(part)) and not (weak and isinstance(part, Binder)):
                pending += (parts[1], (trail, 2), None), (parts[0], (trail, 1), None)
        if leaving == innermost and _is_redex(signature, part):
            count += 1
            yield from redexes_at(signature, term, _position(trail))
        if count == count_before:
            normal[id(part)] = part


def redexes_at(signature: Signature, term: Term, position: Position) -> Iterator[Redex]:
    opened, binders = subterm(term, position)
    for redex in root_redexes(signature, opened):
        yield Redex(position, redex.reason, opened, redex.substitution, redex.reduct, binders, redex.rule)


def normal_form(signature: Signature, term: Term) -> Term:
    """Where real steps lead. A rule fires only on a term that is an instance of its left side as it stands."""
    known: dict[Term, Term] = {}

    def normal(start: Term) -> Term:
        if start not in known:
            part = start
            while (reduct := _step_in_front(signature, part) or inside(part)) is not None:
                part = reduct
            known[start] = known[part] = part
        return known[start]

    def inside(part: Term) -> Term | None:
        """`part` with its first reducible child in normal form; None if no child is reducible."""
        if isinstance(part, Binder):
            variable, body = open_binder(part)
            reduct = part.rebuilt(normal(part.domain), abstract(normal(body), (variable,)))
            return None if reduct == part else reduct
        if type(part) is App:
            for index, arg in enumerate(part.args):
                if (reduced := normal(arg)) != arg:
                    return App(part.head, (*part.args[:index], reduced, *part.args[index + 1 :]))
        return None

    return normal(term)


def _step_in_front(signature: Signature, term: Term) -> Term | None:
    """Contracts a redex made of the head and some of its arguments."""
    head, args = spine(term)
    for count in range(len(args) + 1):
        for redex in root_redexes(signature, apply(head, args[:count])):
            return apply(redex.reduct, args[count:])
    return None


def _is_redex(signature: Signature, term: Term) -> bool:
    head, args = spine(term)
    if type(head) is Lam:
        return len(args) == 1
    if not args and _definition(signature, head) is not None:
        return True
    return type(head) is Sym and any(match(rule.lhs, term) is not None for rule in signature.rules(head.name))


def _definition(signature: Signature, term: Term) -> Term | None:
    if type(term) is Sym:
        return signature[term.name].body
    return term.value if isinstance(term, Var) else None


def _position(trail: _Trail) -> Position:
    steps = []
    while trail is not None:
        trail, step = trail
        steps.append(step)
    return tuple(steps[::-1])
