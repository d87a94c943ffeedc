"""Whether two terms have a common reduct.

The terms are first compared as written, taking a bounded number of cheap steps at their heads, so that what both
sides share is never computed. That can only show terms convertible. The machine decides whatever is left.
"""

from __future__ import annotations

from cacrepl.kernel.normaliser import is_rigid, run
from cacrepl.kernel.normaliser.comparison import equal
from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.matching import clause
from cacrepl.kernel.normaliser.values import Scope, fresh_variable
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import match
from cacrepl.kernel.substitution import instantiate
from cacrepl.kernel.terms import App, Binder, Bound, Lam, Num, Sym, Term, Var, apply, spine

_STEPS = 200  # for one whole comparison
_STEPS_FOR_A_GUESS = 40

# Two terms, and how many binders have been passed. The binders stay unopened, so the terms have loose indices.
_Problem = tuple[Term, Term, int]


def convertible(signature: Signature, left: Term, right: Term) -> bool:
    problems = [] if left == right else _Simplifier(signature).remainder(left, right)
    if not problems:
        return True

    def job(machine: Machine) -> bool:
        machine.keeps_names = False
        scopes: list[Scope] = [None]
        for a, b, depth in problems:
            while len(scopes) <= depth:
                scopes.append((fresh_variable(), scopes[-1], {}))
            if not equal(machine, machine.delay(a, scopes[depth]), machine.delay(b, scopes[depth])):
                return False
        return True

    terms = [term for a, b, _ in problems for term in (a, b)]
    # Open terms get stuck, and then both sides may share an argument that is never computed.
    return run(signature, terms, job, needs_stuck_arguments=not any(term.loose or term.newest for term in terms))


class _Simplifier:
    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._steps = _STEPS

    def remainder(self, left: Term, right: Term) -> list[_Problem]:
        """Problems that all hold exactly if the terms are convertible, from left to right."""
        left_over = []
        pending: list[_Problem] = [(left, right, 0)]
        # Keyed by the steps left too: a problem that comes back through a looping rule has not been solved.
        seen: dict[tuple[int, int, int], _Problem] = {}  # holds the terms, so that their ids stay taken
        while pending:
            a, b, depth = problem = pending.pop()
            if a == b or seen.setdefault((id(a), id(b), self._steps), problem) is not problem:
                continue
            simpler = self._simplify(a, b, depth, 0)
            if simpler is None:
                left_over.append(problem)
            else:
                pending += simpler[::-1]
        return left_over

    def _simplify(self, a: Term, b: Term, depth: int, reserve: int) -> list[_Problem] | None:
        """Problems that all hold exactly if this one does, or None if none is in sight with `reserve` steps left."""
        if isinstance(a, Binder) and isinstance(b, type(a)):
            return [(a.domain, b.domain, depth), (a.body, b.body, depth + 1)]
        if type(a) is Num and type(b) is Num:
            return None
        (head, args_a), (other, args_b) = spine(a), spine(b)
        if args_a and len(args_a) == len(args_b) and head == other:
            arguments = [(x, y, depth) for x, y in zip(args_a, args_b, strict=True)]
            if type(head) is Bound or is_rigid(self._signature, head):
                return arguments
            if self._guess(arguments, max(reserve, self._steps - _STEPS_FOR_A_GUESS)):
                return []
        if self._steps <= reserve:
            return None
        self._steps -= 1
        if self._urgency(head) < self._urgency(other):
            a, b = b, a
        if (reduct := self._step(a)) is not None:
            return [(reduct, b, depth)]
        if (reduct := self._step(b)) is not None:
            return [(a, reduct, depth)]
        return None

    def _guess(self, problems: list[_Problem], reserve: int) -> bool:
        """Whether the problems can be seen to hold without the machine. False means nothing."""
        pending = problems[::-1]
        while pending:
            a, b, depth = pending.pop()
            if a != b:
                self._steps -= 1
                simpler = self._simplify(a, b, depth, reserve) if self._steps > reserve else None
                if simpler is None:
                    return False
                pending += simpler[::-1]
        return True

    def _urgency(self, head: Term) -> tuple[int, int]:
        """β comes first, then the later of two definitions, as it may unfold to the earlier. Rules come last."""
        if type(head) is Sym:
            return int(self._signature[head.name].body is not None), self._signature.position(head.name)
        return (3 if type(head) is Lam else 2), head.newest

    def _step(self, term: Term) -> Term | None:
        """One step at the head, if it needs no work on the arguments."""
        head, args = (term.head, term.args) if type(term) is App else (term, ())
        if isinstance(head, Var):
            return None if head.value is None else apply(head.value, args)
        if type(head) is not Sym:
            taken = 0
            while type(head) is Lam and taken < len(args):
                head, taken = head.body, taken + 1
            return apply(instantiate(head, args[:taken]), args[taken:]) if taken else None
        if (body := self._signature[head.name].body) is not None:
            return apply(body, args)
        for rule in self._signature.rules(head.name):
            patterns, variables, body = clause(rule)
            if (found := match(rule.lhs, apply(head, args[: len(patterns)]))) is not None:
                return apply(instantiate(body, [found[variable] for variable in variables]), args[len(patterns) :])
        return None
