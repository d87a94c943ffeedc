"""Condition 8: every critical pair joins.

Two steps from one term can be brought together unless their left sides overlap, and each such overlap is an instance
of a critical pair. If those join, the rules are locally confluent, and so confluent by Newman's lemma.
"""

from collections.abc import Iterator

from ..calculus.patterns import Consequences, extend, replace_at, subterms
from ..calculus.rewriting import matching_parts
from ..calculus.substitution import substitute
from ..calculus.terms import Rule, Symbol, Term, Variable, apply, head_of, spine, variables_in
from ..calculus.theory import Theory
from ..verdict import Refused


def _clash(left: Term, right: Term) -> bool:
    """A quick test that spares most unifications: they start with different symbols, or differ and have no variable."""
    if left is right or isinstance(left, Variable) or isinstance(right, Variable):
        return False
    return head_of(left) is not head_of(right) or not (variables_in(left) or variables_in(right))


def _unify(left: Term, right: Term) -> dict[Term, Term] | None:
    """The most general substitution that makes two algebraic terms the same term."""
    solution: dict[Term, Term] = {}
    pending = [(left, right)]
    while pending:
        left, right = [substitute(side, solution) for side in pending.pop()]
        if isinstance(right, Variable):
            left, right = right, left
        if isinstance(left, Variable) and left not in right.atoms:
            extend(solution, left, right)
        elif (parts := matching_parts(left, right)) is not None:
            pending += parts
        else:
            return None
    return solution


def critical_pairs(outer: Rule, theory: Theory) -> Iterator[tuple[Symbol, Term, Term]]:
    """For each rule that can fire within a well-typed instance of this one's left side: its head and both results."""
    for path, subterm in subterms(outer.left):
        head, arguments = spine(subterm)
        rules = theory.typed[head] if isinstance(head, Symbol) else []
        rules = [rule for rule in rules if len(rule.patterns) <= len(arguments) and (path or rule is not outer)]
        for at in [at for at, argument in enumerate(arguments) if not isinstance(argument, Variable)]:
            rules = [rule for rule in rules if len(rule.patterns) <= at or not _clash(rule.patterns[at], arguments[at])]
        for inner in rules:
            taken = len(inner.patterns)
            apart: dict[Term, Term] = {variable: Variable() for variable in variables_in(inner.left)}
            unifier = _unify(apply(head, arguments[:taken]), substitute(inner.left, apart))
            if unifier is None:
                continue
            known = Consequences(substitute(outer.left, unifier), theory.evaluator)
            if not known.is_impossible:
                reduct = replace_at(path, apply(substitute(inner.right, apart), arguments[taken:]))
                left, right = [known.solved(substitute(side, unifier)) for side in (outer.right, reduct)]
                yield inner.head, left, right


def check_no_overlap(rule: Rule, theory: Theory) -> None:
    """The last part of condition 6: a computed type is interpreted by the one rule that applies to it."""
    for other, _, _ in critical_pairs(rule, theory):
        raise Refused("confluence", f"a rule that computes a type overlaps a rule of `{other.name}`", rule.head.name)


def check_confluence(rule: Rule, theory: Theory) -> None:
    for other, left, right in critical_pairs(rule, theory):
        if "confluence" not in [*rule.head.trusted, *other.trusted] and not theory.evaluator.convertible(left, right):
            raise Refused("confluence", f"a critical pair with a rule of `{other.name}` does not join", rule.head.name)
