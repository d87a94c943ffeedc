"""Conditions 4 to 7 for one group, in the order that decides the code of a refusal."""

from __future__ import annotations

from collections.abc import Callable, Container
from functools import cached_property
from typing import TYPE_CHECKING

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.accessibility import check_accessibility, reached_arguments
from cacrepl.admission.rules.safety import check_elimination, check_safety
from cacrepl.admission.termination.calls import calls_of
from cacrepl.admission.termination.cycles import unbounded_cycle
from cacrepl.admission.termination.evidence import FirstOrderEvidence, OrderEvidence, RecursorEvidence
from cacrepl.admission.termination.orders import (
    Relations,
    branch_graphs,
    relations_of,
    subterm_graphs,
    uncounted_arguments,
)
from cacrepl.admission.termination.precedence import Group
from cacrepl.admission.termination.prover import Diagnosis, Prover
from cacrepl.admission.termination.recursors import scrutinees, structural_call
from cacrepl.admission.theory import Argument, Method, Termination, Theory
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule

if TYPE_CHECKING:
    from cacrepl.admission.termination.sizes.proof import SizeProof
    from cacrepl.admission.termination.sizes.scope import SizeProblem
    from cacrepl.recheck.first_order.certificate import Certificate, Problem

Proven = Callable[[tuple[Rule, ...]], Declarations]
"""What may reduce types while some rules are checked."""


class GroupCheck:
    def __init__(self, survey: Survey, proven: Proven, group: Group, earlier: Container[Rule]) -> None:
        """`earlier` holds the rules that the command did not bring, so that a refusal can blame another."""
        self.group = group
        self._survey = survey
        self._proven = proven
        self._earlier = earlier
        self._rules = frozenset(group.rules)
        self._calls = calls_of(survey.declarations, group)
        self._shape = scrutinees(survey, proven(group.rules), group)
        self._needs_waiver = False
        self._remarks: list[Message] = []  # why a method does not apply, for a refusal

    def as_recursor(self) -> Termination | None:
        """7b, which waives 4 and 5."""
        if self._shape is None:
            return None
        calls = [structural_call(self._survey, call, self._shape) for call in self._calls]
        if None in calls:
            return None
        method = Method.RECURSOR if calls else Method.NO_RECURSION
        spelled = any(scrutinee.spells_out for scrutinee in self._shape.values())
        evidence = RecursorEvidence(tuple(filter(None, calls)))
        return Termination(self._rules, method, evidence, as_recursor=True, reads_rules=spelled)

    def to_count(self) -> list[tuple[str, Argument]]:
        """What must count in the ranks, with the type that holds it: what the rules reach, and the order crosses."""
        reached = [found for rule in self.group.rules for found in reached_arguments(self._survey, rule)]
        crossed = [(self._survey.declarations.target(it[0]), it) for it in self._crossed()]
        return reached + [(target, argument) for target, argument in crossed if target]

    def _crossed(self) -> list[Argument]:
        """Only where the order on branches is needed, and would then pass."""
        crossed = uncounted_arguments(self._survey, self._relations)
        if not crossed or self._by_orders():
            return []
        return [] if unbounded_cycle(self._calls, branch_graphs(self._survey, self._relations, crossed)) else crossed

    @cached_property
    def _relations(self) -> Relations:
        return relations_of(self._survey.declarations, self._calls)

    def check_rules(self) -> None:
        """4, 5, and 6 but for its critical pairs. A group shaped like a recursor may yet do without 4 and 5."""
        try:
            for rule in self.group.rules:
                check_accessibility(self._survey, rule)
            for rule in self.group.rules:
                check_safety(self._survey.declarations, rule)
        except Refusal as refusal:
            if self._shape is None:
                raise
            self._needs_waiver = True
            self._remarks.append(Message("these rules can only pass as a recursor, because {}", refusal.message))
        for rule in self.group.rules:
            if self._survey.declarations.is_predicate(rule.head):
                check_elimination(rule)

    def check_calls(self, theory: Theory, prover: Prover | None) -> Termination:
        """7a, or else what the prover finds for 7c or 7d. `theory` has the verdicts on the groups below."""
        if not self._needs_waiver and (proof := self._by_orders()):
            return proof
        if prover is None:
            raise self._refusal(self._plain_diagnosis())
        return self._by_search(theory, prover)

    def _by_orders(self) -> Termination | None:
        if not self._calls:
            return Termination(self._rules, Method.NO_RECURSION)
        method, graphs = Method.SUBTERMS, subterm_graphs(self._relations)
        if unbounded_cycle(self._calls, graphs):
            method, graphs = Method.BRANCHES, branch_graphs(self._survey, self._relations)
            if unbounded_cycle(self._calls, graphs):
                return None
        return Termination(self._rules, method, OrderEvidence(tuple(self._calls), tuple(graphs)))

    def _by_search(self, theory: Theory, prover: Prover) -> Termination:
        # Most rules never get here, and start faster without the checkers.
        from cacrepl.admission.termination.sizes.scope import SizeProblem
        from cacrepl.recheck.first_order.certificate import Certificate

        needs_waiver = self._needs_waiver
        first_order = None if needs_waiver else self._first_order_problem()
        problem = SizeProblem(self._survey, theory, self.group, self._proven, self._shape, needs_waiver, self._earlier)
        found = prover.prove(problem, first_order)
        if isinstance(found, Diagnosis):
            raise self._refusal(found)
        proof = self._by_pairs(first_order, found) if isinstance(found, Certificate) else self._by_sizes(problem, found)
        if proof is None:
            raise self._refusal(self._plain_diagnosis())
        return proof

    def _first_order_problem(self) -> Problem | None:
        from cacrepl.admission.termination.first_order_rules import NotFirstOrder, first_order_problem

        try:
            return first_order_problem(self._survey, self.group)
        except NotFirstOrder as error:
            earlier = self._survey.theory.termination.get(self.group.heads[0])
            if earlier is not None and earlier.method is Method.FIRST_ORDER:
                self._remarks.append(Message("the earlier proof needed first-order rules, but now {}", error.reason))
            return None

    def _by_pairs(self, problem: Problem | None, certificate: Certificate) -> Termination | None:
        from cacrepl.recheck.first_order.verify import verify

        if problem is None or not verify(problem, certificate):
            return None
        return Termination(self._rules, Method.FIRST_ORDER, FirstOrderEvidence(problem, certificate), reads_rules=True)

    def _by_sizes(self, problem: SizeProblem, proof: SizeProof) -> Termination | None:
        from cacrepl.admission.termination.sizes.check import verified
        from cacrepl.admission.termination.sizes.proof import Counting

        if (evidence := verified(problem, proof)) is None:
            return None
        as_recursor = proof.counting is Counting.RECURSOR
        return Termination(self._rules, Method.SIZES, evidence, as_recursor=as_recursor, reads_rules=True)

    def _plain_diagnosis(self) -> Diagnosis:
        cycle = unbounded_cycle(self._calls, subterm_graphs(self._relations)) or self._calls
        call = min(cycle, key=lambda it: it.rule in self._earlier)
        repair = Message("recurse on a proper part of a pattern, or add an argument that counts the steps left")
        return Diagnosis((call.described("no argument is shown to shrink"),), repair, call.term)

    def _refusal(self, diagnosis: Diagnosis) -> Refusal:
        names = Message.join(", ", [Message("`{}`", name) for name in self.group.heads])
        message = Message("the rules of {} loop" if diagnosis.loops else "could not show termination of {}", names)
        notes = [*diagnosis.notes, *self._remarks]
        return Refusal(Code.TERMINATION, message, notes=notes, hint=diagnosis.repair, culprit=diagnosis.culprit)
