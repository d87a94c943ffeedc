"""Condition 7c: first-order rules (Section 4 of the paper).

They make no β-redex, and what they return is computable as soon as it terminates. So it is enough that they terminate
as a first-order system in which a variable may stand for anything. `first_order` checks a proof of that.
"""

from ..calculus.terms import Rule, Symbol, Term, Variable, apply, spine, symbols_in
from ..conditions.positivity import Positivity
from ..first_order.certificate import Problem
from ..first_order.terms import FoRule, FoTerm
from .schema import calls_in


def first_order_problem(group: list[Symbol], positivity: Positivity) -> Problem | None:
    """The rules of the group and of all that it calls, if they are first-order."""
    theory = positivity.theory
    called, rules = list(group), []
    for symbol in called:
        for rule in theory.typed[symbol]:
            right = theory.unfolder.normal(rule.right)
            translated = _translate(rule, right, positivity)
            # A call that β discards, or that is in the type of a bound variable, would escape the proof.
            calls = {theory.unfolder.normal(apply(*call)) for call in calls_in(rule.right, group)}
            if translated is None or not calls <= {apply(*call) for call in calls_in(right, group)}:
                return None
            rules.append(translated)
            called += [callee for callee in symbols_in(right) if callee not in called]
    return Problem(tuple(rules), frozenset(symbol.name for symbol in group))


def _translate(rule: Rule, right: Term, positivity: Positivity) -> FoRule | None:
    """None unless every variable and result has a first-order data type, and every symbol is fully applied."""
    theory, data = positivity.theory, positivity.ranks.first_order
    numbers = {variable: number for number, variable in enumerate([*rule.context, *rule.forced])}

    def translate(term: Term) -> FoTerm | None:
        head, arguments = spine(term)
        if not isinstance(head, Symbol):
            return numbers[term] if isinstance(term, Variable) else None
        declared = theory.declared(head)
        parts = [translate(argument) for argument in arguments]
        is_algebraic = declared.target in data and len(parts) == len(declared.domains) and None not in parts
        return (head.name, *parts) if is_algebraic else None

    left, result = translate(rule.left), translate(right)
    has_data = all(theory.type_former(type_) in data for type_ in rule.context.values())
    return (left, result) if has_data and left is not None and result is not None else None
