"""Tries each way of counting, and each guess, within one budget of steps."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from cacrepl.admission.termination.sizes import scope
from cacrepl.admission.termination.sizes.check import verified
from cacrepl.admission.termination.sizes.proof import Counting, SizeProof, Unproved
from cacrepl.admission.termination.sizes.scope import SizeProblem
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.rules import Rule
from cacrepl.provers.budget import Budget, Exhausted
from cacrepl.provers.sizes.assembly import Assembly
from cacrepl.provers.sizes.choices import Choices
from cacrepl.provers.sizes.flows import Flow
from cacrepl.provers.sizes.measures import Cycle, find_measures
from cacrepl.provers.sizes.results import Results
from cacrepl.provers.sizes.setting import Approach, Setting

STEPS = 1_000_000
_STEPS_FOR_A_SETTING = 200_000
_MOST_GUESSES = 8
_SHORT_DEFINITION = 400
_LONG_DEFINITION = 3000


@dataclass(frozen=True, slots=True)
class Setback:
    results: Results
    cycle: Cycle


@dataclass(slots=True)
class Failure:
    setbacks: list[Setback] = field(default_factory=list)  # of the first guess in each setting
    ran_out: bool = False


def search(problem: SizeProblem, steps: int = STEPS) -> SizeProof | Failure:
    failure, budget = Failure(), Budget(steps)
    for approach in _approaches(problem):
        if proof := _by_approach(problem, approach, budget, failure):
            return proof
    return failure


def _by_approach(problem: SizeProblem, approach: Approach, budget: Budget, failure: Failure) -> SizeProof | None:
    """Unfolding sees more, but a definition may be a long proof, or compute for long."""
    for longest in (_SHORT_DEFINITION, _LONG_DEFINITION, 0):
        setting = Setting(problem, approach, budget.share(_STEPS_FOR_A_SETTING), longest)
        try:
            proof = _guess(setting, failure)
        except Exhausted:
            failure.ran_out = True
            continue
        if proof is not None or not setting.left_folded or longest != _SHORT_DEFINITION:
            return proof
    return None


def _approaches(problem: SizeProblem) -> Iterator[Approach]:
    if scope.decodes_a_block(problem):
        return
    if not problem.needs_waiver:
        yield from (Approach(Counting.DEEP), Approach(Counting.DIRECT))
        if scope.allows_caps(problem, Counting.DIRECT):
            yield Approach(Counting.DIRECT, is_plain=True)
    if problem.scrutinees and scope.block_constructors(problem):
        if problem.needs_waiver:
            yield Approach(Counting.RECURSOR)
        # A rule for a constructor that holds nothing smaller may still pass the symbol on, to be given nothing.
        calling = [rule for rule in problem.group.rules if not set(symbols(rule.rhs)).isdisjoint(problem.group.members)]
        constructors = [problem.scrutinees[rule.head].constructor(rule) for rule in calling]
        if leaves := [constructor.name for constructor in constructors if not constructor.recursive]:
            yield Approach(Counting.RECURSOR, leaves)


def _guess(setting: Setting, failure: Failure) -> SizeProof | None:
    flows: dict[Rule, Flow] = {}
    guesses: list[dict[Hashable, int]] = [{}]
    for guess in guesses:
        choices = Choices(guess)
        results = Results(setting, flows, choices)
        try:
            measures = find_measures(results, setting.problem.group.heads)
        except Unproved:
            return None
        if isinstance(measures, Cycle):
            failure.setbacks += [Setback(results, measures)] * (not guess)
        elif (proof := Assembly(results, measures).proof()) and verified(setting.problem, proof):
            return proof
        guesses += [it for it in choices.neighbours() if it not in guesses][: _MOST_GUESSES - len(guesses)]
    return None
