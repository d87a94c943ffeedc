"""Keeps the invariant: checks what a change adds, and checks again whatever it could have undone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import reachable
from cacrepl.admission.rules.confluence import joined, refuse_overlap_of_types
from cacrepl.admission.rules.overlaps import RuleIndex, overlap, redex_candidates, typed_overlap
from cacrepl.admission.rules.preservation import check_still_typed
from cacrepl.admission.termination.groups import GroupCheck
from cacrepl.admission.termination.precedence import Group, check_types_come_first, groups
from cacrepl.admission.termination.prover import Prover
from cacrepl.admission.theory import CriticalPair, Method, Overlap, Termination, Theory, users_of, with_users
from cacrepl.admission.types.positivity import check_positivity
from cacrepl.admission.types.survey import Defined, Survey
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role, Signature


@dataclass(frozen=True, slots=True)
class Change:
    """How a candidate theory differs from the admissible ones that it was made from."""

    before: tuple[Theory, ...]
    proven: Signature  # every declaration, but only rules already known to terminate together
    touched: tuple[str, ...]  # the new inductive types, and the symbols whose rules or reached arguments differ
    trusted: frozenset[str] = frozenset()
    prover: Prover | None = None


class _Earlier:
    """The rules that the change did not bring."""

    def __init__(self, change: Change) -> None:
        self._signature = change.before[0].signature if change.before else Signature()

    def __contains__(self, rule: object) -> bool:
        return isinstance(rule, Rule) and rule in self._signature.rules(rule.head)


def reviewed(candidate: Theory, change: Change) -> Theory:
    return _Review(candidate, change).run()


class _Review:
    def __init__(self, candidate: Theory, change: Change) -> None:
        self._theory = candidate
        self._change = change
        self._signature = candidate.signature
        self._defined = Defined(candidate.signature)
        self._earlier = _Earlier(change)
        self._survey = Survey(candidate)
        self._proven = Declarations(change.proven)
        self._indices: dict[str, RuleIndex] = {}
        self._homes = [Declarations(theory.signature) for theory in change.before]

    def run(self) -> Theory:
        touched = list(self._change.touched)
        for name in self._affected(touched):
            for rule in self._signature.rules(name):
                check_still_typed(self._homes_of((rule,)), rule, self._defined)
        while True:
            affected = self._affected(touched)
            types_changed = any(map(self._survey.declarations.is_predicate, touched))
            if types_changed or any(self._signature[name].block for name in touched):
                self._check_blocks(affected)
            due = [group for group in groups(self._signature, affected) if self._is_due(group, types_changed)]
            checks = [GroupCheck(self._survey, self._proven_for, group, self._earlier) for group in due]
            recursors = [check.as_recursor() for check in checks]
            others = [check for check, proof in zip(checks, recursors, strict=True) if proof is None]
            # Reaching into a type changes the ranks and what is first-order, on which reaching itself depends.
            if not (grown := self._reach(others)):
                break
            touched += grown
        overlaps = self._overlaps(affected)
        for check, proof in zip(checks, recursors, strict=True):
            self._check_group(check, proof, overlaps)
        self._check_confluence(overlaps)
        return self._theory

    def _homes_of(self, rules: tuple[Rule, ...]) -> list[Declarations]:
        """What may reduce types while `rules` are checked: all of an admissible theory, if one holds them already."""
        homes = [home for home in self._homes if all(rule in home.signature.rules(rule.head) for rule in rules)]
        return homes or [self._proven]

    def _proven_for(self, rules: tuple[Rule, ...]) -> Declarations:
        return self._homes_of(rules)[0]

    def _affected(self, touched: Iterable[str]) -> list[str]:
        return sorted(reachable(touched, lambda name: users_of(self._theory, name)), key=self._signature.position)

    @contextmanager
    def _condition(self, check: str, names: tuple[str, ...], *, earlier: bool) -> Iterator[None]:
        """Records a waiver where the command trusts the check, and else says whose check it was."""
        try:
            yield
        except Refusal as refusal:
            if check not in self._change.trusted:
                if earlier:
                    refusal.notes.append(
                        Message("`{}` was admitted earlier, and this command would undo that", names[0])
                    )
                raise
            self._waive(check, names)

    def _waive(self, check: str, names: Iterable[str]) -> None:
        for name in names:
            waived = self._theory.waived.set(name, self._theory.waivers(name) | {check})
            self._theory = replace(self._theory, waived=waived)

    def _check_blocks(self, affected: list[str]) -> None:
        declarations = [self._signature[name] for name in affected]
        for block in dict.fromkeys(it.block for it in declarations if it.role is Role.INDUCTIVE and it.block):
            if "positivity" not in self._theory.waivers(block.types[0]):
                earlier = any(block.types[0] in theory.signature for theory in self._change.before)
                with self._condition("positivity", block.types + block.symbols, earlier=earlier):
                    check_positivity(self._survey, block)

    def _earlier_proof(self, group: Group) -> Termination | None:
        """A waiver comes first, whichever side of an import holds it."""
        found = [theory.termination.get(group.heads[0]) for theory in self._change.before]
        proofs = [proof for proof in found if proof and proof.rules == frozenset(group.rules)]
        return min(proofs, key=lambda proof: proof.method is not Method.TRUSTED, default=None)

    def _is_due(self, group: Group, types_changed: bool) -> bool:
        """A new rule for an object can only undo a proof that read its rules, or overlap a rule for a type."""
        proof = self._earlier_proof(group)
        if proof is None and "termination" in self._change.trusted:
            self._waive("termination", group.heads)
            self._record(group, Termination(frozenset(group.rules), Method.TRUSTED))
            return False
        if proof is None:
            return True
        self._record(group, proof)
        computes_types = any(map(self._survey.declarations.is_predicate, group.heads))
        fragile = types_changed or computes_types or proof.reads_rules
        return fragile and proof.method is not Method.TRUSTED

    def _record(self, group: Group, proof: Termination) -> None:
        for head in group.heads:
            if self._theory.termination.get(head) is not proof:
                self._theory = replace(self._theory, termination=self._theory.termination.set(head, proof))

    def _reach(self, due: list[GroupCheck]) -> list[str]:
        """Records what the rules reach and their order crosses, and gives the types for which that is news."""
        grown = []
        theory = self._theory
        for check in due:
            for target, (symbol, index) in check.to_count():
                known = theory.reached.get(target) or frozenset()
                if (symbol, index) not in known:
                    held = symbols(self._survey.declarations[symbol].variables[index].type)
                    reached = theory.reached.set(target, known | {(symbol, index)})
                    theory = replace(theory, reached=reached, users=with_users(theory.users, target, held))
                    grown.append(target)
        if grown:
            self._theory, self._survey = theory, Survey(theory)
        return grown

    def _check_group(self, check: GroupCheck, proof: Termination | None, overlaps: list[Overlap]) -> None:
        group = check.group
        self._record(group, Termination(frozenset(group.rules), Method.TRUSTED))
        with self._condition("termination", group.heads, earlier=self._earlier_proof(group) is not None):
            if proof is None:
                check.check_rules()
            for source in overlaps:
                if source.outer.head in group.heads and self._survey.declarations.is_predicate(source.outer.head):
                    self._check_no_overlap(source)
            check_types_come_first(self._signature, group)
            self._record(group, proof or check.check_calls(self._theory, self._change.prover))

    def _check_no_overlap(self, source: Overlap) -> None:
        if typed := self._typed_early(source).typed:
            raise refuse_overlap_of_types(typed, self._newer(source))

    def _typed_early(self, source: Overlap) -> CriticalPair:
        """Typed without the rules that are not yet known to terminate."""
        pairs = [typed_overlap(home, source, self._defined) for home in self._homes_of((source.outer, source.inner))]
        return min(pairs, key=lambda pair: pair.typed is not None)  # either side of an import may show it ill typed

    def _newer(self, source: Overlap) -> Rule:
        return source.inner if source.outer in self._earlier else source.outer

    def _overlaps(self, affected: list[str]) -> list[Overlap]:
        """Those between rules that have not met before, and those whose typing needed a symbol to have no rules."""
        found: list[Overlap] = []
        for name in affected:
            pairs = self._theory.pairs.get(name) or ()
            current = {pair.source for pair in pairs if not self._is_stale(pair.constants)}
            found += dict.fromkeys(pair.source for pair in pairs if pair.source not in current)
            for outer in self._signature.rules(name):
                found += self._new_overlaps(outer)
        return found

    def _is_stale(self, constants: frozenset[str]) -> bool:
        return any(name in self._defined for name in constants)

    def _new_overlaps(self, outer: Rule) -> Iterator[Overlap]:
        homes = [theory.signature for theory in self._change.before if outer in theory.signature.rules(outer.head)]
        for position, part, rules in redex_candidates(self._signature, outer):
            head = rules[0].head
            if head not in self._indices:
                self._indices[head] = RuleIndex(rules)
            later = False
            for inner in self._indices[head].candidates(part):
                later = later or inner is outer
                twin = later and not position and len(inner.patterns) == len(outer.patterns)
                met = any(inner in home.rules(head) for home in homes)
                if not twin and not met and (found := overlap(outer, position, part, inner)):
                    yield found

    def _check_confluence(self, overlaps: list[Overlap]) -> None:
        declarations = self._survey.declarations
        for source in overlaps:
            head = source.outer.head
            pairs = [pair for pair in self._theory.pairs.get(head) or () if pair.source is not source]
            if "confluence" not in self._change.trusted:
                pairs.append(joined(declarations, typed_overlap(declarations, source, ()), self._newer(source)))
            else:
                self._waive("confluence", (self._newer(source).head,))
                if declarations.is_predicate(head):  # condition 6 still rests on the overlap being ill typed
                    pairs.append(self._typed_early(source))
                else:  # so that no import brings back the pair as it was before the waiver
                    pairs.append(CriticalPair(source, source, None, frozenset()))
            self._theory = replace(self._theory, pairs=self._theory.pairs.set(head, tuple(pairs)))
