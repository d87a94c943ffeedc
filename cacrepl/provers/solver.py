"""A clause-learning satisfiability solver that also takes linear inequalities over literals.

A literal is an int, and `literal ^ 1` is its negation.
"""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from cacrepl.provers.budget import Budget

TRUE, FALSE = 0, 1


class _Inequality:
    """The weights of the literals that are false may add up to `allowance` at most; `slack` is what is left of it."""

    __slots__ = ("allowance", "heaviest", "slack", "terms")

    def __init__(self, terms: list[tuple[int, int]], allowance: int) -> None:
        self.terms = sorted(terms, reverse=True)
        self.heaviest = self.terms[0][0]
        self.allowance = self.slack = allowance


_Reason = int | list[int] | _Inequality
"""Why a literal is true: the other, false literal of a binary clause, a longer clause, or an inequality."""


class Solver:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._contradictory = False
        # By literal. The three tables list what to visit when that literal becomes false.
        self._value: list[bool | None] = [True, False]
        self._binary: list[list[int]] = [[], []]
        self._watches: list[list[list[int]]] = [[], []]
        self._weights: list[list[tuple[_Inequality, int]]] = [[], []]
        # By variable, which is `literal >> 1`.
        self._level = [0]
        self._place = [-1]
        self._reason: list[_Reason] = [FALSE]
        self._phase = [TRUE]
        self._activity = [0.0]
        self._queued = [False]
        self._queue: list[tuple[float, int]] = []
        self._bump = 1.0
        self._trail: list[int] = []
        self._decisions: list[int] = []
        self._propagated = 0

    def fresh(self, guess: bool = False) -> int:
        """A new literal, which is tried with the value `guess` first."""
        literal = len(self._value)
        self._value += (None, None)
        self._binary += ([], [])
        self._watches += ([], [])
        self._weights += ([], [])
        self._level.append(0)
        self._place.append(0)
        self._reason.append(FALSE)
        self._phase.append(literal if guess else literal ^ 1)
        self._activity.append(0.0)
        self._queued.append(True)
        heappush(self._queue, (0.0, literal >> 1))
        self.budget.spend(12)
        return literal

    def require(self, *literals: int) -> None:
        """One of the literals must hold."""
        value = self._value
        clause = []
        for literal in literals:
            if value[literal]:
                return
            if value[literal] is None and literal not in clause:
                clause.append(literal)
        self.budget.spend(4 + len(clause))
        if len(clause) > 1:
            self._attach(clause)
        elif clause:
            self._assign(clause[0], FALSE)
        else:
            self._contradictory = True

    def require_at_least(self, terms: Iterable[tuple[int, int]], bound: int) -> None:
        """The true ones among these (positive weight, literal), of distinct variables, must weigh `bound` or more."""
        value = self._value
        unknown = []
        for term in terms:
            if value[term[1]]:
                bound -= term[0]
            elif value[term[1]] is None:
                unknown.append(term)
        if bound <= 0:
            return
        unknown = [(min(weight, bound), literal) for weight, literal in unknown]
        allowance = sum([weight for weight, _ in unknown]) - bound
        if allowance < 0:
            self._contradictory = True
        elif min(unknown)[0] == bound:
            self.require(*[literal for _, literal in unknown])
        else:
            self.budget.spend(10 + 4 * len(unknown))
            inequality = _Inequality(unknown, allowance)
            for weight, literal in unknown:
                self._weights[literal].append((inequality, weight))
                if weight > allowance:
                    self._assign(literal, FALSE)

    def solve(self) -> list[bool | None] | None:
        """The value of every literal, or None if there is no solution. More may be required afterwards."""
        conflicts, restart = 0, 40
        while not self._contradictory:
            conflict = self._propagate()
            if conflict is None:
                if not self._decide():
                    model = list(self._value)
                    self._backtrack(0)
                    return model
            elif not self._decisions:
                self._contradictory = True
            else:
                self._learn(conflict)
                conflicts += 1
                if conflicts == restart:
                    restart += 30 + restart // 8
                    self._backtrack(0)
        return None

    def _attach(self, clause: list[int]) -> None:
        if len(clause) == 2:
            self._binary[clause[0]].append(clause[1])
            self._binary[clause[1]].append(clause[0])
        else:
            self._watches[clause[0]].append(clause)
            self._watches[clause[1]].append(clause)

    def _assign(self, literal: int, reason: _Reason) -> None:
        self._value[literal], self._value[literal ^ 1] = True, False
        variable = literal >> 1
        self._level[variable] = len(self._decisions)
        self._place[variable] = len(self._trail)
        self._reason[variable] = reason
        self._trail.append(literal)

    def _decide(self) -> bool:
        while self._queue:
            variable = heappop(self._queue)[1]
            self._queued[variable] = False
            if self._value[2 * variable] is None:
                self._decisions.append(len(self._trail))
                self._assign(self._phase[variable], FALSE)
                return True
        return False

    def _propagate(self) -> list[int] | None:
        """Draws all forced conclusions, or stops at a clause of false literals that the constraints entail."""
        value, trail, watches, assign = self._value, self._trail, self._watches, self._assign
        conflict = None
        steps = 4
        while conflict is None and self._propagated < len(trail):
            false = trail[self._propagated] ^ 1
            self._propagated += 1
            weights, binary, watching = self._weights[false], self._binary[false], watches[false]
            steps += 6 + len(weights) + len(watching) + len(binary) // 4
            # Every slack is updated even after a conflict, because backtracking restores them all.
            for inequality, weight in weights:
                slack = inequality.slack = inequality.slack - weight
                if slack < inequality.heaviest and conflict is None:
                    if slack < 0:
                        conflict = self._explain(inequality, None)
                        continue
                    for needed, literal in inequality.terms:
                        if needed <= slack:
                            break
                        if value[literal] is None:
                            assign(literal, inequality)
            for literal in binary:
                if value[literal] is None:
                    assign(literal, false)
                elif not value[literal]:
                    conflict = [literal, false]
                    break
            if conflict is not None or not watching:
                continue
            kept = watches[false] = []
            for clause in watching:
                other = clause[0]
                if other == false:
                    other = clause[0] = clause[1]
                    clause[1] = false
                if value[other] or conflict is not None:
                    kept.append(clause)
                    continue
                for index in range(2, len(clause)):
                    literal = clause[index]
                    if value[literal] is not False:
                        clause[1], clause[index] = literal, false
                        watches[literal].append(clause)
                        break
                else:
                    kept.append(clause)
                    if value[other] is None:
                        assign(other, clause)
                    else:
                        conflict = clause
                steps += 1 + index // 4
        self.budget.spend(steps)
        return conflict

    def _explain(self, inequality: _Inequality, forced: int | None) -> list[int]:
        """False literals that are enough to force a literal, or to break the inequality."""
        value, place = self._value, self._place
        allowance, before = inequality.allowance, len(self._trail)
        if forced is not None:
            before = place[forced >> 1]
            allowance -= next(weight for weight, literal in inequality.terms if literal == forced)
        found = []
        for weight, literal in inequality.terms:
            if allowance < 0:
                break
            if value[literal] is False and place[literal >> 1] < before:
                found.append(literal)
                allowance -= weight
        return found

    def _causes(self, literal: int) -> list[int]:
        reason = self._reason[literal >> 1]
        if isinstance(reason, int):
            return [reason]
        return reason[1:] if isinstance(reason, list) else self._explain(reason, literal)

    def _learn(self, conflict: list[int]) -> None:
        """Resolves back to the first unique implication point, jumps back and asserts the clause found."""
        level, activity, trail = self._level, self._activity, self._trail
        current = len(self._decisions)
        seen: set[int] = set()
        earlier = []
        unresolved, index, steps = 0, len(trail), 30
        while True:
            steps += 8 + len(conflict)
            for literal in conflict:
                variable = literal >> 1
                if variable not in seen and level[variable]:
                    seen.add(variable)
                    activity[variable] += self._bump
                    self._queued[variable] = False
                    if level[variable] == current:
                        unresolved += 1
                    else:
                        earlier.append(literal)
            index -= 1
            while trail[index] >> 1 not in seen:
                index -= 1
            unresolved -= 1
            if not unresolved:
                break
            conflict = self._causes(trail[index])
        steps += 6 * len(earlier)
        earlier = [literal for literal in earlier if not self._follows(literal ^ 1, seen)]
        earlier.sort(key=lambda literal: -level[literal >> 1])
        clause = [trail[index] ^ 1, *earlier]
        self._backtrack(level[earlier[0] >> 1] if earlier else 0)
        if earlier:
            self._attach(clause)
        self._assign(clause[0], clause)
        self._decay()
        self.budget.spend(steps)

    def _follows(self, literal: int, seen: set[int]) -> bool:
        """Whether a literal was forced by the variables `seen` alone."""
        if self._reason[literal >> 1] == FALSE:
            return False
        return seen.issuperset([cause >> 1 for cause in self._causes(literal) if self._level[cause >> 1]])

    def _decay(self) -> None:
        self._bump *= 1.06
        if self._bump > 1e100:
            self._bump *= 1e-100
            self._activity = [activity * 1e-100 for activity in self._activity]
            self._queue = [(-activity, variable) for variable, activity in enumerate(self._activity)]
            heapify(self._queue)

    def _backtrack(self, level: int) -> None:
        if len(self._decisions) <= level:
            return
        value, queued, phase, weights = self._value, self._queued, self._phase, self._weights
        start = self._decisions[level]
        for literal in self._trail[start : self._propagated]:
            for inequality, weight in weights[literal ^ 1]:
                inequality.slack += weight
        for literal in self._trail[start:]:
            value[literal] = value[literal ^ 1] = None
            variable = literal >> 1
            phase[variable] = literal
            if not queued[variable]:
                queued[variable] = True
                heappush(self._queue, (-self._activity[variable], variable))
        del self._trail[start:], self._decisions[level:]
        self._propagated = start
