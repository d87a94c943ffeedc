"""Where sizes apply: the conditions on a group and its helpers that need no typing (C2 to C5, M2, M5)."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import reachable
from cacrepl.admission.rules.accessibility import check_accessibility
from cacrepl.admission.rules.safety import check_safety
from cacrepl.admission.termination.precedence import Group
from cacrepl.admission.termination.recursors import Scrutinee
from cacrepl.admission.termination.sizes.marks import Instance, Sized, marks_in
from cacrepl.admission.termination.sizes.proof import Counting, SizedSymbol, SizeProof
from cacrepl.admission.theory import Method, Theory
from cacrepl.admission.types.polarity import Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import open_binders
from cacrepl.kernel.terms import Sym, Term, spine


@dataclass(frozen=True, slots=True, eq=False)
class SizeProblem:
    survey: Survey
    theory: Theory  # with the verdicts on the groups below this one
    group: Group
    proven: Callable[[tuple[Rule, ...]], Declarations]  # what may reduce types while some rules are checked
    scrutinees: Mapping[str, Scrutinee] | None  # if the group has the shape of 7b
    needs_waiver: bool  # whether it fails 4 or 5
    earlier: Container[Rule]  # the rules that the command did not bring

    def rules(self, name: str) -> tuple[Rule, ...]:
        if name in self.group.heads:
            return tuple(rule for rule in self.group.rules if rule.head == name)
        return self.survey.signature.rules(name)

    @property
    def predicates(self) -> list[str]:
        return [head for head in self.group.heads if self.survey.declarations.is_predicate(head)]


def is_known_to_terminate(problem: SizeProblem, name: str) -> bool:
    proof = problem.theory.termination.get(name)
    if proof is None or name in problem.group.members:
        return False
    return proof.method is not Method.TRUSTED and "termination" not in problem.theory.waivers(name)


def needs_no_waiver(survey: Survey, name: str) -> bool:
    try:
        for rule in survey.signature.rules(name):
            check_accessibility(survey, rule)
            check_safety(survey.declarations, rule)
    except Refusal:
        return False
    return True


def is_defined_first(problem: SizeProblem, name: str) -> bool:
    """M2: whether the type has its meaning before any type that the group computes."""
    predicates = problem.predicates
    return not predicates or set(predicates).isdisjoint(reachable([name], problem.survey.ranks.below))


def allows_caps(problem: SizeProblem, counting: Counting) -> bool:
    """M5 and C5: whether a size belongs to the term alone, and no type depends on the proof."""
    return counting is Counting.DIRECT and not problem.predicates


def is_plain(problem: SizeProblem, proof: SizeProof) -> bool:
    """C5."""
    claimed = [symbol for claim in (*proof.helpers, proof.group) for symbol in claim.values()]
    return allows_caps(problem, proof.counting) and all(map(_has_outer_sizes_only, claimed))


def _has_outer_sizes_only(symbol: SizedSymbol) -> bool:
    inside = [part for type_ in arguments_and_result(symbol.type) for part in _below_the_head(type_)]
    on_the_right = marks_in(*[evidence.rhs for evidence in symbol.rules.values()])
    return not marks_in(*inside) and all(isinstance(mark, Instance) for mark in on_the_right)


def _below_the_head(type_: Term) -> tuple[Term, ...]:
    head, args = spine(type_)
    return args if isinstance(head, Sized) else (type_,)


def arguments_and_result(type_: Term) -> list[Term]:
    variables, result = open_binders(type_)
    return [*[variable.type for variable in variables], result]


def decodes_a_block(problem: SizeProblem) -> bool:
    return any(problem.survey.signature[name].block for name in problem.predicates)


def block_constructors(problem: SizeProblem) -> list[str]:
    """Those of the one block that holds the types of all the scrutinees, or none."""
    blocks = {scrutinee.inductive.block for scrutinee in (problem.scrutinees or {}).values()}
    return [name for block in blocks for names in block.constructors.values() for name in names if len(blocks) == 1]


def is_positive_in_rest(survey: Survey, head: str, scrutinee: Scrutinee) -> bool:
    """The paper's positivity conditions on a recursor."""
    declarations = survey.declarations
    declared, peers = declarations[head], survey.ranks.peers(scrutinee.inductive.name)
    types = [declarations.argument_type(head, index) for index in range(len(declared.variables))]
    parts = [(arg, Sign.BOTH) for arg in spine(types.pop(scrutinee.position))[1]]
    parts += [(type_, Sign.NEGATIVE) for type_ in types]
    parts.append((declarations.unfold_types(declared.result), Sign.POSITIVE))

    def is_peer(symbol: Term) -> bool:
        return type(symbol) is Sym and symbol.name in peers

    return all(wanted in sign for part, wanted in parts for _, sign in survey.polarity.occurrences(part, is_peer))
