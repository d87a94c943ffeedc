"""The unification problems of one command: solved at once where possible, otherwise kept until holes are filled."""

from __future__ import annotations

from typing import NamedTuple

from cacrepl.elaboration.holes import Guard, Meta, Origin, holes_in
from cacrepl.elaboration.mistakes import mismatch, undecided
from cacrepl.elaboration.unifier import Answer, Mode, Unifier
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Term, arrow

_RELEASED = Lam("x", STAR, Bound(0))  # only ever applied, so its domain is never seen


class Problem(NamedTuple):
    found: Term
    expected: Term
    span: Span | None
    term: Term | None = None  # where the two are types, what has them
    guard: Guard | None = None
    waits_on: tuple[Meta, ...] = ()


class Snapshot(NamedTuple):
    mark: int
    postponed: tuple[Problem, ...]


class Solver(Unifier):
    def __init__(self, signature: Signature) -> None:
        super().__init__(signature)
        self.postponed: tuple[Problem, ...] = ()

    def snapshot(self) -> Snapshot:
        return Snapshot(self.mark(), self.postponed)

    def restore(self, snapshot: Snapshot) -> None:
        self.undo(snapshot.mark)
        self.postponed = snapshot.postponed

    def coerce(self, term: Term, found: Term, expected: Term, span: Span | None) -> Term:
        """`term` at the type `expected`, behind a guard for as long as that is in doubt."""
        if found is expected:
            return term
        problem = Problem(found, expected, span, term)
        if not self._attempt(problem, Mode.PLAIN):
            guard = Guard("_", arrow(found, expected), Origin(span, Message("the type of this term")), horizon=0)
            self._postpone(problem._replace(guard=guard))
            term = App(guard, (term,))
        self.wake()
        return term

    def equate(self, found: Term, expected: Term, span: Span | None) -> None:
        problem = Problem(found, expected, span)
        if not self._attempt(problem, Mode.PLAIN):
            self._postpone(problem)
        self.wake()

    def fits(self, found: Term, expected: Term) -> bool:
        """Unifies the two for good, with guesses if need be, or changes nothing."""
        before = self.snapshot()
        for mode in (Mode.PLAIN, Mode.ABSTRACT, Mode.IMITATE):
            answer = self.unify(found, expected, mode)
            try:
                if answer is Answer.YES:
                    self.wake()
                    return True
            except Refusal as refusal:
                if refusal.code is not Code.TYPE:
                    raise
            self.restore(before)
            if answer is Answer.NO and mode is Mode.PLAIN:
                break
        return False

    def anticipate(self, found: Term, expected: Term) -> bool:
        """Learns what surely follows from a problem that will be posed later. True if that settles it."""
        mark = self.mark()
        answer = self.unify(found, expected, Mode.CAUTIOUS)
        if answer is Answer.NO:
            self.undo(mark)
        self.wake()
        return answer is Answer.YES

    def wake(self) -> None:
        """Tries again the problems that wait on a hole now solved."""
        while self.postponed:
            ready = [problem for problem in self.postponed if any(hole in self.solutions for hole in problem.waits_on)]
            if not ready:
                return
            for problem in ready:
                self._retry(problem, Mode.PLAIN)

    def guess(self) -> None:
        """Solves by guesses as many postponed problems as it can, the outermost first."""
        self.wake()
        while self.postponed and self._guess_one():
            pass

    def settle(self) -> None:
        """Leaves no problem postponed, or refuses."""
        self.guess()
        if self.postponed:
            problem = self.postponed[0]
            raise undecided(self, problem.found, problem.expected, problem.span)

    def _guess_one(self) -> bool:
        before = self.snapshot()
        failure = None
        for problem in reversed(before.postponed):
            for mode in (Mode.ABSTRACT, Mode.IMITATE):
                try:
                    self._retry(problem, mode)
                    self.wake()
                except Refusal as refusal:
                    failure = failure or refusal
                else:
                    if len(self.postponed) < len(before.postponed):
                        return True
                self.restore(before)
        if failure is not None:
            raise failure
        return False

    def _retry(self, problem: Problem, mode: Mode) -> None:
        solved = self._attempt(problem, mode)
        kept = () if solved else (self._waiting(problem),)
        index = next(index for index, other in enumerate(self.postponed) if other is problem)
        self.postponed = (*self.postponed[:index], *kept, *self.postponed[index + 1 :])
        if solved and problem.guard is not None:
            self.solutions[problem.guard] = _RELEASED

    def _attempt(self, problem: Problem, mode: Mode) -> bool:
        answer = self.unify(problem.found, problem.expected, mode)
        if answer is Answer.NO:
            raise mismatch(self, problem.term, problem.found, problem.expected, problem.span)
        return answer is Answer.YES

    def _postpone(self, problem: Problem) -> None:
        self.postponed = (*self.postponed, self._waiting(problem))

    def _waiting(self, problem: Problem) -> Problem:
        sides = self.resolve(problem.found, unfold=True), self.resolve(problem.expected, unfold=True)
        return problem._replace(waits_on=tuple(holes_in(*sides)))
