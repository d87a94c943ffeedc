"""Conditions 4 to 7 for one group, in the order that decides the code of a refusal."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cacrepl.admission.accessibility import check_accessibility, reached_arguments
from cacrepl.admission.declared import Declarations
from cacrepl.admission.safety import check_elimination, check_safety
from cacrepl.admission.survey import Survey
from cacrepl.admission.termination.calls import Call, calls_of
from cacrepl.admission.termination.cycles import describe_call, unbounded_cycle
from cacrepl.admission.termination.describe import describe, summary
from cacrepl.admission.termination.first_order_rules import Decoder, NotFirstOrder, first_order_problem
from cacrepl.admission.termination.heights import Heights
from cacrepl.admission.termination.loops import find_loop
from cacrepl.admission.termination.mendler import passes_mendler
from cacrepl.admission.termination.orders import size_graphs, uncounted_arguments
from cacrepl.admission.termination.precedence import Group
from cacrepl.admission.termination.recursors import Scrutinee, scrutinees, spelled_positions, structural_argument
from cacrepl.admission.theory import Argument, Method, Termination
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.terms import Term
from cacrepl.recheck.first_order.certificate import Certificate, Loop, Problem
from cacrepl.recheck.first_order.verify import verify, verify_loop

Prover = Callable[[Problem], Certificate | Loop | None]
"""An untrusted search for first-order termination proofs."""

_REPAIR = "recurse on a proper part of a pattern, or add an argument that counts the steps left"


class GroupCheck:
    def __init__(self, survey: Survey, proven: Declarations, group: Group) -> None:
        self.group = group
        self._proven = proven
        self._calls = calls_of(survey.declarations, group)
        self._shape: dict[str, Scrutinee] | None = scrutinees(survey, proven, group)

    def as_recursor(self, survey: Survey) -> Termination | None:
        """7b, which waives 4 and 5."""
        if self._shape is None:
            return None
        rules = frozenset(self.group.rules)
        spelled = any(spelled_positions(rule, self._shape[rule.head]) for rule in rules)
        steps = [structural_argument(survey, call, self._shape) for call in self._calls]
        if None not in steps:
            method = Method.RECURSOR if steps else Method.NO_RECURSION
            return Termination(rules, method, tuple(filter(None, steps)), as_recursor=True, reads_rules=spelled)
        if len(self.group.heads) == 1:
            scrutinee = self._shape[self.group.heads[0]]
            if passes_mendler(survey, self._proven.signature, self.group, scrutinee):
                remark = Message(
                    "it can only be given a `{}` that the matched constructor held", scrutinee.inductive.name
                )
                lines = tuple(call.described(remark) for call in self._calls)
                return Termination(rules, Method.MENDLER, lines, as_recursor=True, reads_rules=True)
        return None

    def to_count(self, survey: Survey) -> list[tuple[str, Argument]]:
        """What must count in the ranks, with the type that holds it: what the rules reach, and the order crosses."""
        reached = [found for rule in self.group.rules for found in reached_arguments(survey, rule)]
        crossed = [(survey.declarations.target(it[0]), it) for it in self._crossed(survey)]
        return reached + [(target, argument) for target, argument in crossed if target]

    def _crossed(self, survey: Survey) -> list[Argument]:
        """Only where the order on branches is needed, and would then pass."""
        calls = self._calls
        crossed = uncounted_arguments(survey, calls)
        if not crossed:
            return []
        if any(unbounded_cycle(calls, size_graphs(survey, calls, branches=it)) is None for it in (False, True)):
            return []
        return [] if unbounded_cycle(calls, size_graphs(survey, calls, branches=True, counted=crossed)) else crossed

    def check_rules(self, survey: Survey) -> None:
        """4, 5, and 6 but for its critical pairs."""
        try:
            for rule in self.group.rules:
                check_accessibility(survey, rule)
            for rule in self.group.rules:
                check_safety(survey.declarations, rule)
        except Refusal as refusal:
            if self._shape is None:
                raise
            call = next(call for call in self._calls if structural_argument(survey, call, self._shape) is None)
            notes = [call.described("this is not on a recursive argument of the constructor matched")]
            notes.append(Message("no other kind of call is allowed here, because {}", refusal.message))
            raise self._refusal(survey, call, notes) from None
        for rule in self.group.rules:
            if survey.declarations.is_predicate(rule.head):
                check_elimination(rule)

    def check_calls(self, survey: Survey, prover: Prover | None) -> Termination:
        """7a, and failing that 7c, or heights where the rules are not first-order."""
        rules, calls = frozenset(self.group.rules), self._calls
        if not calls:
            return Termination(rules, Method.NO_RECURSION)
        notes: list[Message] = []
        culprit = calls[0]
        for method in (Method.SUBTERMS, Method.BRANCHES):
            graphs = size_graphs(survey, calls, branches=method is Method.BRANCHES)
            cycle = unbounded_cycle(calls, graphs)
            if cycle is None:
                return Termination(rules, method, tuple(map(describe_call, calls, graphs)))
            if not notes:
                culprit = cycle[0]
                notes = [describe_call(call, graphs[calls.index(call)]) for call in dict.fromkeys(cycle)]
                notes.append(Message("nothing is shown to shrink each time round, so a computation might never end"))
        try:
            problem = first_order_problem(survey, self.group)
        except NotFirstOrder as error:
            if proof := self._by_heights(survey):
                return proof
            notes.append(Message("the stronger methods for first-order rules do not apply: {}", error.reason))
            raise self._refusal(survey, culprit, notes) from None
        found = prover(problem) if prover else None
        if isinstance(found, Certificate) and verify(problem, found):
            return Termination(
                rules,
                Method.FIRST_ORDER,
                tuple(describe(problem, found, Decoder(survey.signature))),
                summary(found),
                reads_rules=True,
            )
        if isinstance(found, Loop) and verify_loop(problem, found):
            in_own_names = find_loop(survey.signature, self.group.rules)
            raise self._loop_refusal(culprit, in_own_names or list(map(Decoder(survey.signature), found.terms)))
        notes.append(Message("no proof by dependency pairs was found either"))
        raise self._refusal(survey, culprit, notes)

    def _by_heights(self, survey: Survey) -> Termination | None:
        if any(map(survey.declarations.is_predicate, self.group.heads)):
            return None  # a type is computed by structural recursion only
        heights = Heights(survey.declarations)
        graphs = heights.size_graphs(self._calls)
        if unbounded_cycle(self._calls, graphs) is not None:
            return None
        steps = (*heights.evidence(), *map(describe_call, self._calls, graphs))
        return Termination(frozenset(self.group.rules), Method.HEIGHTS, steps, reads_rules=True)

    def _refusal(self, survey: Survey, culprit: Call, notes: list[Message]) -> Refusal:
        if loop := find_loop(survey.signature, self.group.rules):
            return self._loop_refusal(culprit, loop)
        message = Message("could not show termination of {}", self._names())
        return Refusal(Code.TERMINATION, message, notes=notes, hint=_REPAIR, culprit=culprit.term)

    def _loop_refusal(self, culprit: Call, loop: Sequence[Term]) -> Refusal:
        notes = [Message("    {}", loop[0]), *[Message("--> {}", term) for term in loop[1:]]]
        notes.append(Message("the last term holds an instance of the first, so the same steps can go on for ever"))
        message = Message("the rules of {} loop", self._names())
        return Refusal(Code.TERMINATION, message, notes=notes, hint=_REPAIR, culprit=culprit.term)

    def _names(self) -> Message:
        return Message.join(", ", [Message("`{}`", name) for name in self.group.heads])
