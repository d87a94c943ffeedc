"""A satisfiability solver that learns clauses from conflicts, and records how each follows from earlier ones.

A literal is the number of an atom, negative where the atom is false.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

_ACTIVITY_GROWTH = 1.05
_LARGEST_ACTIVITY = 1e100


class Clause:
    """One of `literals` holds. The solver keeps the two that it watches in front."""

    def __init__(self, literals: Iterable[int]) -> None:
        self.literals = list(dict.fromkeys(literals))


class Lemma(Clause):
    """Were `literals` all false, each step's clause would force its literal, and then `conflict` would be false."""

    def __init__(self, literals: Iterable[int], steps: Sequence[tuple[int, Clause]], conflict: Clause) -> None:
        super().__init__(literals)
        self.steps = steps
        self.conflict = conflict


class Sat:
    def __init__(self, atoms: int) -> None:
        self._activity = dict.fromkeys(range(1, atoms + 1), 0.0)
        self._bump = 1.0
        self._watching: dict[int, list[Clause]] = defaultdict(list)
        self._level: dict[int, int] = {}  # of each true literal
        self._reason: dict[int, Clause | None] = {}
        self._trail: list[int] = []
        self._decisions: list[int] = []  # where each level starts in the trail
        self._propagated = 0
        self._absurd: Clause | None = None  # false whatever is assumed

    def add(self, clause: Clause) -> None:
        self._backtrack(0)
        self._attach(clause)

    def solve(self, assumptions: Sequence[int]) -> Clause | set[int]:
        """The true atoms of a model, or else a clause whose literals are all opposite to assumptions."""
        self._backtrack(0)
        while True:
            conflict = self._absurd or self._propagate()
            if conflict is not None and not self._decisions:
                self._absurd = conflict
                return self._explain(conflict, to_the_decisions=True)
            if conflict is not None:
                lemma = self._explain(conflict, to_the_decisions=False)
                self._backtrack(max([0, *sorted([self._level[-literal] for literal in lemma.literals])[:-1]]))
                self._attach(lemma)
                continue
            wanted = next((literal for literal in assumptions if literal not in self._level), None)
            if wanted is not None and -wanted in self._level:
                return self._refuse(wanted)
            if wanted is None:
                free = [atom for atom in self._activity if atom not in self._level and -atom not in self._level]
                if not free:
                    return {literal for literal in self._trail if literal > 0}
                wanted = -max(free, key=self._activity.__getitem__)
            self._decisions.append(len(self._trail))
            self._assign(wanted, None)

    def _attach(self, clause: Clause) -> None:
        literals, never = clause.literals, len(self._decisions) + 1
        literals.sort(key=lambda literal: -self._level.get(-literal, never))
        for literal in literals[:2]:
            self._watching[literal].append(clause)
        possible = [literal for literal in literals[:2] if -literal not in self._level]
        if not possible:
            self._absurd = self._absurd or clause
        elif len(possible) == 1 and possible[0] not in self._level:
            self._assign(possible[0], clause)

    def _assign(self, literal: int, reason: Clause | None) -> None:
        if reason is not None and not self._decisions and len(reason.literals) > 1:  # proved once, for all its uses
            others = [-other for other in reason.literals if other != literal]
            reason = Lemma([literal], self._steps(others), reason)
        self._level[literal], self._reason[literal] = len(self._decisions), reason
        self._trail.append(literal)

    def _steps(self, literals: Iterable[int]) -> list[tuple[int, Clause]]:
        return [(literal, reason) for literal in literals if (reason := self._reason[literal])]

    def _backtrack(self, level: int) -> None:
        if level < len(self._decisions):
            self._propagated = self._decisions[level]
            for literal in self._trail[self._propagated :]:
                del self._level[literal]
            del self._trail[self._propagated :], self._decisions[level:]

    def _propagate(self) -> Clause | None:
        """Assigns what the clauses force, until one of them is false."""
        true = self._level
        while self._propagated < len(self._trail):
            false = -self._trail[self._propagated]
            self._propagated += 1
            clauses, self._watching[false] = self._watching[false], []
            for position, clause in enumerate(clauses):
                literals = clause.literals
                if literals[0] == false and len(literals) > 1:
                    literals[:2] = literals[1], false
                other = next((index for index in range(2, len(literals)) if -literals[index] not in true), None)
                if other is not None and literals[0] not in true:
                    literals[1], literals[other] = literals[other], false
                    self._watching[literals[1]].append(clause)
                    continue
                self._watching[false].append(clause)
                if -literals[0] in true:
                    self._watching[false] += clauses[position + 1 :]
                    return clause
                if literals[0] not in true:
                    self._assign(literals[0], clause)
        return None

    def _refuse(self, assumption: int) -> Clause:
        """Why an assumption is false, given those before it."""
        reason = self._reason[-assumption]
        if reason is None:
            raise ValueError("the assumptions contradict each other")
        return self._explain(reason, to_the_decisions=True, assumption=assumption)

    def _explain(self, conflict: Clause, *, to_the_decisions: bool, assumption: int = 0) -> Lemma:
        """Replaces literals by their reasons: all that have one, or until only one of the last level is left."""
        level = len(self._decisions)
        blamed = {-literal for literal in conflict.literals}
        latest = sum([self._level.get(literal) == level for literal in blamed])
        causes, derived = [assumption] if assumption else [], []
        for literal in reversed(self._trail):
            if literal not in blamed:
                continue
            self._activity[abs(literal)] += self._bump
            reason, own = self._reason[literal], self._level[literal]
            if reason is None or not (to_the_decisions or own == 0 or (own == level and latest > 1)):
                causes.append(literal)
                continue
            derived.append(literal)
            added = {-other for other in reason.literals if other != literal} - blamed
            latest += sum([self._level[other] == level for other in added]) - (own == level)
            blamed |= added
        self._bump *= _ACTIVITY_GROWTH
        if self._bump > _LARGEST_ACTIVITY:
            self._activity = {atom: activity / self._bump for atom, activity in self._activity.items()}
            self._bump = 1.0
        return Lemma([-literal for literal in causes], self._steps(derived[::-1]), conflict)
