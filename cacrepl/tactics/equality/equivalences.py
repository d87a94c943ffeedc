"""`rewrite` with `A <-> B`, under implications, quantifiers, definitions and the types built like connectives.

The new statement is found first. A proof is then carried over by taking the two statements apart side by side.
"""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.elaboration.holes import Meta
from cacrepl.elaboration.redexes import specialise, unfold_head
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import needed_variables, uses_index
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.substitution import abstract, bind, open_binder, substitute
from cacrepl.kernel.terms import STAR, App, Binder, Lam, Pi, Term, Var, apply, arrow, is_kind, spine
from cacrepl.tactics.engine.datatypes import Case, datatype
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.occurrences import Change, lone_variable, matches, not_found, too_few
from cacrepl.tactics.logic.lemmas import components, fully_applied, instances


def is_equivalence(step: Step, statement: Term) -> bool:
    return _sides(step, statement) is not None


def _sides(step: Step, statement: Term) -> tuple[Term, Term] | None:
    """Of a conjunction of two implications, each the converse of the other."""
    data = datatype(step.solver, statement)
    if data is None or not data.is_conjunction or len(data.cases[0].fields) != 2:
        return None
    there, back = [field.type for field in data.cases[0].fields]
    if type(there) is not Pi or uses_index(there.body) or back != arrow(there.body, there.domain):
        return None
    return there.domain, there.body


def by_equivalence(
    step: Step, lemma: Term, statement: Term, target: Term, numbers: Sequence[int], span: Span, *, backward: bool
) -> Change:
    for exactly in (True, False):
        search = _Search(step, lemma, statement, numbers, span, backward=backward, exactly=exactly)
        result = search.rewritten(target, [])
        if search.instance is not None:
            break
    else:
        raise not_found(step, search.applied()[1], target, span)
    if any(not 0 < number <= search.count for number in numbers):
        raise too_few(step, search.count, span)
    carry = _Carrier(step, search.implications, span).carry
    return Change(result, lambda proof: carry(proof, target, result), lambda proof: carry(proof, result, target))


class _Search:
    """Replaces the first instance of one side, and the occurrences of the same instance after it."""

    def __init__(
        self,
        step: Step,
        lemma: Term,
        statement: Term,
        numbers: Sequence[int],
        span: Span,
        *,
        backward: bool,
        exactly: bool,
    ) -> None:
        self._step, self._lemma, self._statement, self._span = step, lemma, statement, span
        self._numbers, self._backward, self._exactly = numbers, backward, exactly
        self._pattern = self.applied()[1]
        if isinstance(self._pattern, Meta):
            raise lone_variable(step, span)
        self.instance: Term | None = None
        self.count = 0
        self.implications: list[tuple[Term, Term]] = []  # both ways, for all the bound variables in the instance
        self._replacement: Term = STAR

    def applied(self) -> tuple[list[tuple[Term, Term]], Term, Term]:
        """The two implications, the side to replace and the other, with new holes that see all variables so far."""
        proof, conclusion = fully_applied(self._step, self._lemma, self._statement, self._span)
        left, right = _sides(self._step, conclusion) or (conclusion, conclusion)
        halves = components(self._step, proof, conclusion)
        return (halves, right, left) if self._backward else (halves, left, right)

    def rewritten(self, term: Term, bound: list[Var]) -> Term:
        if self._is_instance(term, bound):
            self.count += 1
            return self._replacement if not self._numbers or self.count in self._numbers else term
        if isinstance(term, Binder):
            is_premise = type(term) is Pi and not uses_index(term.body)
            domain = self.rewritten(term.domain, bound) if is_premise else term.domain
            variable, body = open_binder(term)
            body = self._step.solver.expose(self.rewritten(body, [*bound, variable]), (variable,))
            return term.rebuilt(domain, abstract(body, (variable,)))
        if type(term) is App and not isinstance(term.head, Var):
            return App(term.head, tuple([self._argument(arg, bound) for arg in term.args]))
        return term

    def _argument(self, term: Term, bound: list[Var]) -> Term:
        """A predicate that is not written as a function, as in `ex P`, is looked at as one."""
        kind = self._step.solver.type_of(term)
        if not is_kind(kind):
            return term
        if type(kind) is not Pi or type(term) is Lam:
            return self.rewritten(term, bound)
        variable = Var("x", kind.domain)
        expanded = bind(Lam, (variable,), apply(term, (variable,)))
        result = self.rewritten(expanded, bound)
        return term if result == expanded else result

    def _is_instance(self, term: Term, bound: list[Var]) -> bool:
        solver, head = self._step.solver, spine(self._pattern)[0]
        if self.instance is not None:
            return spine(term)[0] == spine(self.instance)[0] and convertible(solver.signature, term, self.instance)
        if self._exactly and not isinstance(head, Meta | Binder) and spine(term)[0] != head:
            return False
        before = solver.snapshot()
        halves, pattern, replacement = self.applied()
        if not matches(self._step, STAR, pattern, term, self._exactly):
            solver.restore(before)
            return False
        needed = set(needed_variables(term))
        used = [variable for variable in bound if variable in needed]
        self.implications = [(solver.close(Lam, used, half), solver.close(Pi, used, it)) for half, it in halves]
        self.instance, self._replacement = term, solver.resolve(replacement)
        return True


class _Carrier:
    def __init__(self, step: Step, implications: list[tuple[Term, Term]], span: Span) -> None:
        self._step, self._implications, self._span = step, implications, span

    def carry(self, proof: Term, old: Term, new: Term) -> Term:
        """Turns a proof of `old` into one of `new`."""
        signature = self._step.signature
        if convertible(signature, old, new):
            return proof
        if implication := self._implication(old, new):
            return apply(implication, (proof,))
        if type(old) is Pi and type(new) is Pi:
            variable = Var("h" if new.name == "_" else new.name, new.domain)
            argument = self.carry(variable, new.domain, old.domain)
            bodies = specialise(old.body, (argument,)), specialise(new.body, (variable,))
            return bind(Lam, (variable,), self.carry(apply(proof, (argument,)), *bodies))
        if (unfolded := unfold_head(signature, old)) and (other := unfold_head(signature, new)):
            return self.carry(proof, unfolded, other)
        return self._rebuilt(proof, old, new)

    def _implication(self, old: Term, new: Term) -> Term | None:
        solver = self._step.solver
        for lemma, statement in self._implications:
            for term, rest in instances(self._step, lemma, statement, self._span):
                if type(rest) is Pi and not uses_index(rest.body):
                    if solver.fits(rest, arrow(old, new)):
                        return solver.resolve(term)
                    break
        return None

    def _rebuilt(self, proof: Term, old: Term, new: Term) -> Term:
        source, target = datatype(self._step.solver, old), datatype(self._step.solver, new)
        is_alike = source is not None and target is not None and source.name == target.name and not source.indices
        if source is None or target is None or not is_alike or any(case.hypotheses for case in source.all_cases):
            template = "an equivalence cannot be used inside `{}`, which is neither a connective nor a quantifier"
            raise self._step.failure(template, old, hint="`at` chooses the occurrences", span=self._span)

        def rebuild(case: Case, fields: list[Var]) -> Term:
            counterpart = target.cases[source.cases.index(case)]
            values: dict[Var, Term] = {}
            for field, wanted in zip(fields, counterpart.fields, strict=True):
                values[wanted] = self.carry(field, field.type, substitute(wanted.type, values))
            return counterpart.built(list(values.values()))

        return source.match(proof, new, rebuild)
