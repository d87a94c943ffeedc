"""Which occurrences `rewrite` replaces, and what it says where it finds none."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple

from cacrepl.elaboration.holes import Meta
from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.occurrences import children
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.kernel.substitution import bind, transform
from cacrepl.kernel.terms import App, Binder, Lam, Pi, Style, Sym, Term, Var, apply, spine
from cacrepl.tactics.engine.step import Step


class Change(NamedTuple):
    """A statement after rewriting, and how a proof of the one before gives one of it, or the reverse."""

    result: Term
    forward: Callable[[Term], Term]
    backward: Callable[[Term], Term]


def own_children(term: Term) -> tuple[Term, ...]:
    """Without the context that an unknown such as `?y` is applied to, which is no part of what the goal says."""
    if type(term) is App and isinstance(term.head, Meta):
        return term.args[term.head.raised :]
    return children(term)


def matches(step: Step, carrier: Term, pattern: Term, candidate: Term, exactly: bool) -> bool:
    if not step.solver.fits(step.solver.type_of(candidate), carrier):
        return False
    if not exactly or isinstance(spine(pattern)[0], Meta | Binder):
        return step.solver.fits(pattern, candidate)
    # Comparing the arguments under a neutral head keeps `?n + 0` from matching everything.
    neutral = Var("f", carrier)
    return step.solver.fits(apply(neutral, spine(pattern)[1]), apply(neutral, spine(candidate)[1]))


class Occurrences:
    """The places of some instances in a term. Those outside implicit arguments are numbered from 1, as read."""

    def __init__(self, unifier: Unifier, term: Term, instances: Iterable[Term], carrier: Term) -> None:
        self._unifier = unifier
        self._term = term
        self._instances = set(instances)
        self._lengths = sorted({len(it.args) for it in self._instances if type(it) is App}, reverse=True)
        self._variable = Var("z", carrier)
        self._met: list[Term] = []

    @property
    def visible(self) -> list[Term]:
        self._numbered(())
        return self._met

    def motive(self, numbers: Sequence[int]) -> Term | None:
        """The term as a function of these occurrences, or else of as many as leave it a type."""
        if numbers:
            return self._function(self._numbered(numbers))
        if motive := self._function(transform(self._term, self._everywhere)):
            return motive
        visible = range(1, len(self.visible) + 1)
        if visible and (motive := self._function(self._numbered(visible))):
            return motive
        chosen: list[int] = []
        for number in visible:
            if larger := self._function(self._numbered([*chosen, number])):
                motive = larger
                chosen.append(number)
        return motive

    def _function(self, body: Term) -> Term | None:
        motive = self._unifier.resolve(bind(Lam, (self._variable,), body))
        return motive if self._unifier.is_well_typed(motive) else None

    def _surplus(self, part: Term) -> tuple[Term, ...] | None:
        """If `part` starts with an instance, the arguments after it."""
        if part in self._instances:
            return ()
        if type(part) is App:
            for length in self._lengths:
                if length < len(part.args) and App(part.head, part.args[:length]) in self._instances:
                    return part.args[length:]
        return None

    def _everywhere(self, part: Term, _depth: int) -> Term | None:
        if (surplus := self._surplus(part)) is not None:
            return apply(self._variable, [transform(arg, self._everywhere) for arg in surplus])
        if type(part) is App and isinstance(head := part.head, Meta):
            return apply(
                head, [*part.args[: head.raised], *[transform(it, self._everywhere) for it in own_children(part)]]
            )
        return None

    def _numbered(self, chosen: Container[int]) -> Term:
        self._met = []
        return self._walk(self._term, chosen)

    def _walk(self, part: Term, chosen: Container[int]) -> Term:
        if (surplus := self._surplus(part)) is not None:
            self._met.append(apply(part.head, part.args[: -len(surplus)]) if surplus and type(part) is App else part)
            if len(self._met) in chosen:
                return apply(self._variable, [self._walk(arg, chosen) for arg in surplus])
        if isinstance(part, Binder):
            return part.rebuilt(self._walk(part.domain, chosen), self._walk(part.body, chosen))
        if type(part) is not App:
            return part
        hidden = self._hidden(part.head)
        head = self._walk(part.head, chosen)
        return apply(head, [it if place in hidden else self._walk(it, chosen) for place, it in enumerate(part.args)])

    def _hidden(self, head: Term) -> Container[int]:
        if isinstance(head, Meta):
            return range(head.raised)
        rest = self._unifier.type_of(head) if isinstance(head, Sym | Var) else head
        styles = []
        while type(rest) is Pi:
            styles.append(rest.style)
            rest = rest.body
        return {place for place, style in enumerate(styles) if style is Style.IMPLICIT}


def lone_variable(step: Step, span: Span) -> Refusal:
    hint = "give the lemma its arguments, or rewrite in the other direction"
    return step.failure("the side to replace is a lone variable, which matches anything", hint=hint, span=span)


def not_found(step: Step, pattern: Term, target: Term, span: Span) -> Refusal:
    return step.failure(
        "found no `{}` to replace",
        pattern,
        notes=[step.say("looked in: {}", target)],
        hint="`rewrite <-` goes the other way; a term with a bound variable in it needs `intro` first",
        span=span,
    )


def too_few(step: Step, count: int, span: Span) -> Refusal:
    hint = "`at` counts from the left, starting at 1, and leaves out what stands in implicit arguments"
    times = {1: "once", 2: "twice"}.get(count, f"{count} times")
    return step.failure("there is no such occurrence: the side to replace occurs {}", times, hint=hint, span=span)
