"""`eauto`: a backward search in the manner of Prolog, with hypotheses, constructors and named lemmas.

It goes deeper round by round, so it finds a shallow proof first, and all rounds share one budget of steps.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cacrepl.elaboration.holes import Meta, holes_in
from cacrepl.elaboration.redexes import specialise
from cacrepl.elaboration.unifier import Answer
from cacrepl.kernel.normaliser import is_rigid
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.substitution import open_binder
from cacrepl.kernel.terms import Lam, Pi, Sym, Term, Var, apply, is_kind, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Name
from cacrepl.tactics.decision.budget import Budget, OutOfSteps
from cacrepl.tactics.engine.datatypes import constructors, inductive_head
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.lemmas import components

_MOST_STEPS = 12_000  # goals looked at, and arguments made for the rules tried on them
_DEPTHS = (0, 1, 2, 3, 4, 5, 6, 8, 12, 20)
_WITNESS_DEPTH = 2


@dataclass(frozen=True, slots=True, eq=False)
class _Rule:
    """`outline` has the rigid head of its conclusion and those of the arguments there, with None for any other."""

    proof: Term
    type: Term
    outline: tuple[Term | None, ...]
    arity: int


class _Scope(NamedTuple):
    hypotheses: tuple[_Rule, ...]  # the latest first
    is_known: bool  # no hole stands in them


def eauto(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    limit = tactic.numbers[0] if tactic.numbers else _DEPTHS[-1]
    search = _Search(step, [_lemma(step, name) for name in tactic.names])
    try:
        proof = search.run([*[depth for depth in _DEPTHS if depth < limit], limit])
        note = f"no proof is within depth {limit}" if search.was_cut else "it has tried every way"
    except OutOfSteps:
        proof, note = None, f"it ran out of steps at depth {search.depth}"
    if proof is None:
        raise step.failure(
            "`eauto` finds no proof of `{}`",
            step.goal.type,
            notes=[note],
            hint="it applies hypotheses, constructors and the lemmas after `using`; it does not rewrite or take cases",
        )
    step.solve(proof)


def _lemma(step: Step, name: Name) -> Term:
    """The name alone, without holes for its implicit arguments: each use needs its own."""
    head = spine(step.elaborator.infer(name)[0])[0]
    if is_kind(step.solver.type_of(head)):
        raise step.failure(
            "`{}` is a type, not a lemma", name.text, hint="constructors are tried anyway", span=name.span
        )
    return head


class _Search:
    def __init__(self, step: Step, lemmas: Sequence[Term]) -> None:
        self.depth = 0
        self.was_cut = False  # by the depth, in the last round
        self._step = step
        self._solver = step.solver
        self._budget = Budget(_MOST_STEPS)
        self._lemmas = [rule for lemma in lemmas for rule in self._rules(lemma, self._solver.type_of(lemma))]
        self._constructors: dict[str, _Rule] = {}
        self._proved: dict[tuple[Term, _Scope], Term] = {}  # these two are about goals without holes
        self._failed: dict[tuple[Term, _Scope], tuple[int, bool]] = {}  # the depth, and whether that cut the search

    def run(self, depths: Sequence[int]) -> Term | None:
        scope = _Scope((), True)
        for variable in self._step.goal.context:
            scope = self._extended(scope, variable)
        for self.depth in depths:
            self.was_cut = False
            for proof in self._proofs(self._step.goal.type, scope, self.depth):
                if self._fill(proof, scope):
                    return proof
            if not self.was_cut:
                break
        return None

    def _proofs(self, goal: Term, scope: _Scope, depth: int) -> Iterator[Term]:
        """Each proof comes with the holes that it fills, and they are opened again before the next."""
        self._budget.spend()
        goal = self._solver.resolve(goal)
        if goal.holes or not scope.is_known:
            yield from self._attempts(goal, scope, depth)
        elif proof := self._proved.get((goal, scope)) or self._one_proof(goal, scope, depth):
            yield proof

    def _one_proof(self, goal: Term, scope: _Scope, depth: int) -> Term | None:
        """Where there is no hole to fill, one proof is as good as another."""
        tried, was_cut = self._failed.get((goal, scope), (-1, True))
        if tried < depth and was_cut:
            mark, cut_before, self.was_cut = self._solver.mark(), self.was_cut, False
            for proof in self._attempts(goal, scope, depth):
                if self._fill(proof, scope):
                    self._proved[goal, scope] = self._solver.resolve(proof)
                    self._solver.undo(mark)
                    self.was_cut = cut_before
                    return self._proved[goal, scope]
            was_cut, self.was_cut = self.was_cut, cut_before
            self._failed[goal, scope] = depth, was_cut
        self.was_cut |= was_cut
        return None

    def _attempts(self, goal: Term, scope: _Scope, depth: int) -> Iterator[Term]:
        reduced = self._solver.whnf(goal)
        if type(reduced) is Pi:
            yield from self._introducing(reduced, scope, depth)
        elif not isinstance(spine(reduced)[0], Meta):  # anything at all would prove an unknown goal
            outline = self._outline(reduced)
            rules = [*scope.hypotheses, *self._lemmas, *self._constructors_of(reduced)]
            for rule in sorted([rule for rule in rules if _may_match(rule.outline, outline)], key=lambda it: it.arity):
                yield from self._applying(rule, reduced, scope, depth)

    def _introducing(self, product: Pi, scope: _Scope, depth: int) -> Iterator[Term]:
        variable, body = open_binder(product)
        inner = self._extended(scope, variable)
        for proof in self._proofs(body, inner, depth):
            mark = self._solver.mark()
            yield self._solver.close(Lam, (variable,), proof)
            self._solver.undo(mark)

    def _applying(self, rule: _Rule, goal: Term, scope: _Scope, depth: int) -> Iterator[Term]:
        self._budget.spend(1 + rule.arity)
        mark = self._solver.mark()
        holes, premises, conclusion = self._instance(rule)
        if self._solver.unify(conclusion, goal) is Answer.YES:
            if premises and not depth:
                self.was_cut = True
            else:
                for _ in self._all(premises, scope, depth - 1):
                    yield apply(rule.proof, holes)
        self._solver.undo(mark)

    def _all(self, premises: Sequence[Meta], scope: _Scope, depth: int) -> Iterator[None]:
        """Fills every premise, in each way there is. One that has no unknown goes first: it may fail at once."""
        if not premises:
            yield
            return
        first = next((premise for premise in premises if not self._solver.resolve(premise.type).holes), premises[0])
        for proof in self._proofs(first.type, scope, depth):
            mark = self._solver.mark()
            self._solver.solutions[first] = proof
            yield from self._all([premise for premise in premises if premise is not first], scope, depth)
            self._solver.undo(mark)

    def _fill(self, proof: Term, scope: _Scope) -> bool:
        """Finds any value for each argument that nothing determined, or changes nothing."""
        mark = self._solver.mark()
        while open_holes := [hole for hole in holes_in(self._solver.resolve(proof)) if hole.horizon]:
            hole = open_holes[0]
            witnesses = () if is_kind(hole.type) else self._proofs(hole.type, scope, _WITNESS_DEPTH)
            if not any(self._solver.unify(hole, witness) is Answer.YES for witness in witnesses):
                self._solver.undo(mark)
                return False
        return True

    def _instance(self, rule: _Rule) -> tuple[list[Meta], list[Meta], Term]:
        """A hole for each argument, the premises among them, and the conclusion."""
        holes: list[Meta] = []
        premises: list[Meta] = []
        rest = rule.type
        while len(holes) < rule.arity and type(product := rest if type(rest) is Pi else self._solver.whnf(rest)) is Pi:
            holes.append(self._step.argument(product, None))
            if not uses_index(product.body) and not is_kind(product.domain):
                premises.append(holes[-1])
            rest = specialise(product.body, holes[-1:])
        return holes, premises, rest

    def _extended(self, scope: _Scope, variable: Var) -> _Scope:
        if is_kind(variable.type):
            return scope
        stated = self._solver.resolve(variable.type)
        return _Scope((*self._rules(variable, stated), *scope.hypotheses), scope.is_known and not stated.holes)

    def _rules(self, proof: Term, stated: Term) -> list[_Rule]:
        """What a proof gives: its conclusion, and each part of that if it is a conjunction."""
        variables: list[Var] = []
        conclusion = self._solver.whnf(stated)
        while type(conclusion) is Pi:
            variable, body = open_binder(conclusion)
            variables.append(variable)
            conclusion = self._solver.whnf(body)
        rules = [_Rule(proof, stated, self._outline(conclusion, variables), len(variables))]
        for part, part_type in components(self._step, apply(proof, variables), conclusion):
            rules += self._rules(self._solver.close(Lam, variables, part), self._solver.close(Pi, variables, part_type))
        return rules

    def _constructors_of(self, goal: Term) -> list[_Rule]:
        declaration = inductive_head(self._step.signature, goal)
        names = constructors(declaration) if declaration else ()
        for name in names:
            if name not in self._constructors:
                self._constructors[name] = self._rules(Sym(name), self._step.signature[name].type)[0]
        return [self._constructors[name] for name in names]

    def _outline(self, conclusion: Term, quantified: Sequence[Var] = ()) -> tuple[Term | None, ...]:
        def rigid_head(term: Term) -> Term | None:
            head = spine(term)[0]
            is_fixed = not head.holes and head not in quantified and is_rigid(self._step.signature, head)
            return head if is_fixed else None

        head = rigid_head(conclusion)
        return () if head is None else (head, *[rigid_head(arg) for arg in spine(conclusion)[1]])


def _may_match(first: Sequence[Term | None], second: Sequence[Term | None]) -> bool:
    return all(a is None or b is None or a == b for a, b in zip(first, second, strict=False))
