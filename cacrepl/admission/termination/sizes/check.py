"""Checks a proof by sizes, claim by claim.

If each right side has the sized type of its left side, given that the calls in it have theirs, and the calls pass
size-change, then each symbol has its sized type at all ordinals, and so is computable.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cacrepl.admission.size_change import Graph
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.cycles import unbounded_cycle
from cacrepl.admission.termination.evidence import SizeEvidence
from cacrepl.admission.termination.sizes import scope
from cacrepl.admission.termination.sizes.arithmetic import Bound, Size, at_most, plus
from cacrepl.admission.termination.sizes.computed_types import compare_with_erasure
from cacrepl.admission.termination.sizes.layers import Layers
from cacrepl.admission.termination.sizes.left_sides import SizedLeftSide
from cacrepl.admission.termination.sizes.marks import (
    CAP,
    Instance,
    Mark,
    Sized,
    Speller,
    erased,
    marks_in,
    type_and_cap,
)
from cacrepl.admission.termination.sizes.proof import Claim, Counting, SizedSymbol, SizeProof, Unproved, require
from cacrepl.admission.termination.sizes.right_sides import Typer
from cacrepl.admission.termination.sizes.scope import SizeProblem
from cacrepl.admission.termination.sizes.subtyping import Subtyping
from cacrepl.kernel.occurrences import free_variables, symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import open_binders
from cacrepl.kernel.terms import Pi, Sym, Term, is_kind, spine


def verified(problem: SizeProblem, proof: SizeProof) -> SizeEvidence | None:
    try:
        return check_proof(problem, proof)
    except Unproved:
        return None


def check_proof(problem: SizeProblem, proof: SizeProof) -> SizeEvidence:
    return _ProofCheck(problem, proof).run()


def is_closed_and_complete(problem: SizeProblem, call: Call) -> bool:
    """S2: each instance of such a call is a subterm of a reduct, and is itself ready to be rewritten."""
    is_complete = len(call.args) >= len(problem.survey.declarations[call.callee].variables)
    return is_complete and all(it in call.rule.context for it in free_variables(erased(call.term)))


class _ProofCheck:
    def __init__(self, problem: SizeProblem, proof: SizeProof) -> None:
        self._problem = problem
        self._proof = proof
        self._survey = problem.survey
        self._layers = Layers(problem.survey, proof.counting, proof.layers)
        self._allows_caps = scope.allows_caps(problem, proof.counting)
        self._is_plain = scope.is_plain(problem, proof)
        self._claimed: dict[str, SizedSymbol] = {}

    def run(self) -> SizeEvidence:
        problem, proof = self._problem, self._proof
        require("C1", set(proof.group) == set(problem.group.heads))
        require("M5", CAP not in self._survey.signature)
        require("M2", not scope.decodes_a_block(problem))
        if proof.counting is Counting.RECURSOR:
            self._check_recursor()
        else:
            require("C3", not problem.needs_waiver)
        self._layers.check(scope.block_constructors(problem))
        for claim in proof.helpers:
            self._check_helpers(claim)
        calls, graphs = self._check_claim(proof.group, (Sym, Instance))
        require("S1", unbounded_cycle(calls, graphs) is None)
        return SizeEvidence(proof, tuple(calls), tuple(graphs))

    def _check_recursor(self) -> None:
        require("C4 shape", scope.block_constructors(self._problem))
        require("C4 helpers", not self._proof.helpers)
        for name, scrutinee in (self._problem.scrutinees or {}).items():
            variables, result = open_binders(self._proof.group[name].type)
            types = [variable.type for variable in variables]
            require("T1", scrutinee.position < len(types))
            _, parameters = spine(types.pop(scrutinee.position))
            require("C4 marks", not marks_in(*types, *parameters, result))
            require("C4 positivity", scope.is_positive_in_rest(self._survey, name, scrutinee))

    def _check_helpers(self, claim: Claim) -> None:
        for name in claim:
            require("C2 terminates", scope.is_known_to_terminate(self._problem, name))
            require("C2 object", not self._survey.declarations.is_predicate(name))
            require("C5", self._is_plain or scope.needs_no_waiver(self._survey, name))
        calls, graphs = self._check_claim(claim, (Instance,))
        if not all(is_closed_and_complete(self._problem, call) for call in calls):
            require("S2", unbounded_cycle(calls, graphs) is None)

    def _check_claim(self, claim: Claim, callers: tuple[type[Sym | Instance], ...]) -> tuple[list[Call], list[Graph]]:
        """Gives the calls, which are the occurrences of the claim's symbols that are spelt by one of `callers`."""
        require("C1", self._claimed.keys().isdisjoint(claim))
        self._claimed |= claim
        for name in claim:
            self._check_sized_type(name)
        calls, graphs = [], []
        for rule in (rule for name in claim for rule in self._problem.rules(name)):
            applications, depths = self._check_rule(rule)
            for term in applications:
                head = spine(term)[0]
                if isinstance(head, callers) and head.name in claim:
                    calls.append(Call(rule, head.name, term))
                    graphs.append(self._graph(rule.head, head, depths))
        return calls, graphs

    def _check_sized_type(self, name: str) -> None:
        type_, depths = self._claimed[name].type, [0] * len(self._claimed[name].constants)
        require(
            "T1 erasure", erased(type_) == self._survey.declarations.unfold_types(self._survey.signature[name].type)
        )
        require("S1 constants", all(map(_is_natural, self._claimed[name].constants)))
        for part in scope.arguments_and_result(type_):
            self._check_sizes_in(part, depths)
        rule = self._problem.rules(name)[0]
        Typer(self._layers, self._subtyping("T2", rule, depths), {}, {}).infer(type_)
        for variable in open_binders(type_)[0]:
            require("T3 kinds", not (is_kind(variable.type) and marks_in(variable.type)))
            self._subtyping("T3", rule, depths).compare(variable.type, erased(variable.type))

    def _check_sizes_in(self, part: Term, depths: Sequence[int]) -> None:
        """`part` is the type of an argument, or the result."""
        inner, cap = type_and_cap(part)
        if cap is not None:
            require("M5 counting", self._allows_caps)
            require("M5 inside", not (marks_in(inner) or type(inner) is Pi or is_kind(inner)))
            _check_scope((cap,), depths)
        for mark in marks_in(part):
            if not isinstance(mark, Sized):
                raise Unproved("T1")
            require("T1 variable", mark.size is None or any(bound.variable is not None for bound in mark.size))
        for mark in marks_in(inner):
            self._check_mark(mark, depths)

    def _check_rule(self, rule: Rule) -> tuple[list[Term], list[int]]:
        """Gives the applications of symbols in the right side, and how deep the patterns go."""
        symbol = self._claimed[rule.head]
        if rule not in symbol.rules:
            raise Unproved("C1")
        evidence = symbol.rules[rule]
        self._check_spelling(rule, evidence.unfolded, evidence.rhs)
        left = SizedLeftSide(self._layers, self._subtyping("P2", rule, []), rule, symbol.type, len(symbol.constants))
        for mark in marks_in(evidence.rhs):
            self._check_mark(mark, left.depths)
        subtyping = self._subtyping("R2", rule, left.depths)
        sized_types = {name: claimed.type for name, claimed in self._claimed.items()}
        typer = Typer(self._layers, subtyping, sized_types, left.context(evidence.repeats))
        subtyping.compare(typer.infer(evidence.rhs), left.type)
        if self._survey.declarations.is_predicate(rule.head):
            proven = self._problem.proven((rule,)).signature
            compare_with_erasure(self._survey, proven, self._requiring("R3", left.depths), evidence.rhs)
        return typer.applications, left.depths

    def _check_spelling(self, rule: Rule, unfolded: frozenset[str], marked: Term) -> None:
        spelled = Speller().spelled_out(self._survey.declarations.expand(rule.rhs, unfolded.__contains__))
        require("R1 erasure", erased(marked) == spelled)
        folded = [name for name in symbols(spelled) if self._survey.signature[name].body is not None]
        require("R1 definitions", set(folded).isdisjoint(self._problem.group.members))

    def _check_mark(self, mark: Mark, depths: Sequence[int]) -> None:
        layers, name = self._layers, mark.name
        if name == CAP:
            raise Unproved("M5 place")
        if isinstance(mark, Sized):
            require("M1", layers.may_carry_size(name) and name not in self._problem.group.members)
            require("M2", scope.is_defined_first(self._problem, name))
            sizes: tuple[Size, ...] = (mark.size,)
        elif isinstance(mark, Instance) and name in self._claimed:
            require("M3", len(mark.sizes) == len(self._claimed[name].constants))
            sizes = mark.sizes
        elif isinstance(mark, Instance):
            require("M3", layers.is_constructor(name))
            head = layers.result_head(name)
            require("M3", layers.may_carry_size(head) if head else self._allows_caps)
            require("M3", len(mark.sizes) == 1)
            sizes = mark.sizes
        else:
            raise Unproved("M3")
        _check_scope(sizes, depths)

    def _subtyping(self, condition: str, rule: Rule, depths: Sequence[int]) -> Subtyping:
        proven = self._problem.proven((rule,)).signature
        return Subtyping(self._survey, proven, self._requiring(condition, depths))

    def _requiring(self, condition: str, depths: Sequence[int]) -> Callable[[Size, Size], None]:
        return lambda lower, upper: require(condition, at_most(lower, upper, depths, are_whole=self._is_plain))

    def _graph(self, caller: str, callee: Sym | Instance, depths: Sequence[int]) -> Graph:
        sizes = callee.sizes if isinstance(callee, Instance) else ()
        measures = [
            plus(size, constant) for size, constant in zip(sizes, self._claimed[callee.name].constants, strict=False)
        ]
        return frozenset(
            (variable, index, strict)
            for variable, constant in enumerate(self._claimed[caller].constants)
            for index, measure in enumerate(measures)
            for strict in (False, True)
            if at_most(plus(measure, strict), (Bound(variable, 0, constant),), depths)
        )


def _check_scope(sizes: tuple[Size, ...], depths: Sequence[int]) -> None:
    require("M3", type(sizes) is tuple)
    for size in sizes:
        require("M4", size is None or (type(size) is tuple and size and all(_is_in_scope(it, depths) for it in size)))


def _is_in_scope(bound: Bound, depths: Sequence[int]) -> bool:
    if not (_is_natural(bound.plus) and _is_natural(bound.depth)):
        return False
    return bound.variable is None or (0 <= bound.variable < len(depths) and bound.depth <= depths[bound.variable])


def _is_natural(number: int) -> bool:
    return type(number) is int and number >= 0
