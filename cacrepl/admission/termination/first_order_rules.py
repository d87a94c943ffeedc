"""Reads a group and all that it calls as a first-order system (7c), where that is what they are."""

from __future__ import annotations

from cacrepl.admission.graphs import reachable
from cacrepl.admission.termination.precedence import Group
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import subterms, symbols, uses_index
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.substitution import instantiate, open_binders
from cacrepl.kernel.terms import Lam, Num, Sym, Term, Var, apply, spine
from cacrepl.recheck.first_order.certificate import Problem
from cacrepl.recheck.first_order.terms import FoRule, FoTerm

_LARGEST_NUMERAL = 200


class NotFirstOrder(Exception):
    def __init__(self, reason: Message) -> None:
        super().__init__()
        self.reason = reason


def first_order_problem(survey: Survey, group: Group) -> Problem:
    """A definition counts as a symbol with one rule."""
    signature = survey.signature
    rules: list[FoRule] = []

    def read(name: str) -> list[str]:
        sides = [(rule.lhs, rule.rhs) for rule in signature.rules(name)]
        if (body := signature[name].body) is not None:
            _refuse_calls_in_annotations(group, body)
            variables = survey.declarations[name].variables
            taken, rhs = open_binders(body, Lam)
            rest = variables[len(taken) :]
            sides.append((apply(Sym(name), [*taken, *rest]), apply(rhs, rest)))
        for lhs, rhs in sides:
            _refuse_calls_in_annotations(group, rhs)
            numbers: dict[Var, int] = {}
            rules.append((_encode(survey, lhs, numbers), _encode(survey, _without_lets(rhs), numbers)))
        return symbols(*[_without_lets(rhs) for _, rhs in sides])

    reachable(group.heads, read)
    return Problem(tuple(rules), frozenset(group.members))


def _refuse_calls_in_annotations(group: Group, term: Term) -> None:
    """The first-order reading drops the types of bound variables, but they are reduced like any subterm."""
    domains = [part.domain for part in subterms(term) if type(part) is Lam]
    for name in symbols(*domains):
        if name in group.members:
            raise NotFirstOrder(Message("`{}` occurs in the type of a bound variable", name))


def _without_lets(term: Term) -> Term:
    """`term` with its `let`s expanded. One whose value is unused stays, as expanding it would hide calls."""
    head, args = spine(term)
    if type(head) is Lam and args and uses_index(head.body) and type(head.domain) is Sym:
        return _without_lets(apply(instantiate(head.body, args[:1]), args[1:]))
    return term if type(term) is Num else apply(head, [_without_lets(arg) for arg in args])


def _encode(survey: Survey, term: Term, numbers: dict[Var, int]) -> FoTerm:
    if type(term) is Num and term.value > _LARGEST_NUMERAL:
        raise NotFirstOrder(Message("the numeral {} is too large to be written out", term))
    head, args = spine(term)
    if isinstance(head, Var):
        if args or not survey.ranks.is_first_order(head.type):
            raise NotFirstOrder(Message("`{}` has type `{}`, which is not first-order data", head, head.type))
        return numbers.setdefault(head, len(numbers))
    if type(head) is not Sym:
        raise NotFirstOrder(Message("`{}` is not made of symbols and variables only", term))
    declared = survey.declarations[head.name]
    if len(args) != len(declared.variables):
        raise NotFirstOrder(Message("`{}` is not given exactly the arguments it is declared with", head.name))
    if not survey.ranks.is_first_order(declared.result):
        raise NotFirstOrder(Message("`{}` returns `{}`, which is not first-order data", head.name, declared.result))
    return (head.name, *[_encode(survey, arg, numbers) for arg in args])
