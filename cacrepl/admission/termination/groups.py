"""Conditions 4 to 7 for one group, in the order that decides the code of a refusal."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from functools import cached_property

from cacrepl.admission.accessibility import check_accessibility, reached_arguments
from cacrepl.admission.declared import Declarations
from cacrepl.admission.safety import check_elimination, check_safety
from cacrepl.admission.survey import Survey
from cacrepl.admission.termination.calls import calls_of
from cacrepl.admission.termination.cycles import unbounded_cycle
from cacrepl.admission.termination.evidence import FirstOrderEvidence, OrderEvidence, RecursorEvidence
from cacrepl.admission.termination.first_order_rules import Decoder, NotFirstOrder, first_order_problem
from cacrepl.admission.termination.loops import find_loop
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
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import Term
from cacrepl.recheck.first_order.certificate import Certificate, Loop
from cacrepl.recheck.first_order.verify import verify, verify_loop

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
        self._remarks: list[Message] = []  # why a method failed, for the refusal
        self._loop: Sequence[Term] = ()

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
        """7a, 7c and 7d in turn. `theory` has the verdicts on the groups below."""
        proof = None if self._needs_waiver else self._by_orders() or self._as_first_order(prover)
        return proof or self._by_sizes(theory, prover)

    def _by_orders(self) -> Termination | None:
        if not self._calls:
            return Termination(self._rules, Method.NO_RECURSION)
        method, graphs = Method.SUBTERMS, subterm_graphs(self._relations)
        if unbounded_cycle(self._calls, graphs):
            method, graphs = Method.BRANCHES, branch_graphs(self._survey, self._relations)
            if unbounded_cycle(self._calls, graphs):
                return None
        return Termination(self._rules, method, OrderEvidence(tuple(self._calls), tuple(graphs)))

    def _as_first_order(self, prover: Prover | None) -> Termination | None:
        try:
            problem = first_order_problem(self._survey, self.group)
        except NotFirstOrder:
            return None
        found = prover.first_order(problem) if prover else None
        if isinstance(found, Certificate) and verify(problem, found):
            return Termination(self._rules, Method.FIRST_ORDER, FirstOrderEvidence(problem, found), reads_rules=True)
        if isinstance(found, Loop) and verify_loop(problem, found):
            self._loop = list(map(Decoder(self._survey.signature), found.terms))
        self._remarks.append(Message("no proof by dependency pairs was found either"))
        return None

    def _by_sizes(self, theory: Theory, prover: Prover | None) -> Termination:
        # Most rules never get here, and start faster without these.
        from cacrepl.admission.termination.sizes.check import verified
        from cacrepl.admission.termination.sizes.proof import Counting, SizeProof
        from cacrepl.admission.termination.sizes.scope import SizeProblem

        problem = SizeProblem(
            self._survey, theory, self.group, self._proven, self._shape, self._needs_waiver, self._earlier
        )
        found = prover.sizes(problem) if prover else None
        if isinstance(found, SizeProof) and (evidence := verified(problem, found)):
            as_recursor = found.counting is Counting.RECURSOR
            return Termination(self._rules, Method.SIZES, evidence, as_recursor=as_recursor, reads_rules=True)
        raise self._refusal(found if isinstance(found, Diagnosis) else self._plain_diagnosis())

    def _plain_diagnosis(self) -> Diagnosis:
        cycle = unbounded_cycle(self._calls, subterm_graphs(self._relations)) or self._calls
        call = min(cycle, key=lambda it: it.rule in self._earlier)
        repair = Message("recurse on a proper part of a pattern, or add an argument that counts the steps left")
        return Diagnosis((call.described("no argument is shown to shrink"),), repair, call.term)

    def _refusal(self, diagnosis: Diagnosis) -> Refusal:
        names = Message.join(", ", [Message("`{}`", name) for name in self.group.heads])
        newest_first = tuple(sorted(self.group.rules, key=lambda rule: rule in self._earlier))
        if loop := find_loop(self._survey.signature, newest_first) or self._loop:
            message = Message("the rules of {} loop", names)
            remarks = [Message("    {}", loop[0]), *[Message("--> {}", term) for term in loop[1:]]]
            remarks.append(
                Message("the last term holds an instance of the first, so the same steps can go on for ever")
            )
        else:
            message, remarks = Message("could not show termination of {}", names), self._remarks
        notes = [*diagnosis.notes, *remarks]
        return Refusal(Code.TERMINATION, message, notes=notes, hint=diagnosis.repair, culprit=diagnosis.culprit)
