"""The two orders of the General Schema (7a): how each argument of a call compares with each pattern."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from cacrepl.admission.accessibility import Crossing, Path, obstacle, subpatterns
from cacrepl.admission.inductives import strictly_positive
from cacrepl.admission.size_change import Graph
from cacrepl.admission.survey import Survey
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.theory import Argument
from cacrepl.kernel.signature import Rule
from cacrepl.kernel.terms import App, Num, Sym, Term, Var, apply, is_kind, spine


@dataclass(frozen=True, slots=True)
class _Relation:
    pattern: int
    arg: int
    path: Path  # empty where the argument is the pattern itself
    ignored: frozenset[Argument]  # forced positions where the two differ, though only up to conversion


def size_graphs(
    survey: Survey, calls: list[Call], *, branches: bool, counted: Collection[Argument] = ()
) -> list[Graph]:
    """Without `branches`: subterms at any types. With it: `g a…` too, but only along strictly positive arguments.

    Those must count in the ranks, or be among the `counted`, which the caller is about to add to them.
    """
    relations = [
        [it for it in _relations(survey, call, branches) if not branches or _uncounted(survey, it) <= set(counted)]
        for call in calls
    ]
    measured = {crossing.argument for found in relations for relation in found for crossing in relation.path}
    return [
        frozenset((it.pattern, it.arg, bool(it.path)) for it in found if measured.isdisjoint(it.ignored))
        for found in relations
    ]


def uncounted_arguments(survey: Survey, calls: list[Call]) -> list[Argument]:
    """What the order on branches could cross, if only it counted in the ranks."""
    relations = [relation for call in calls for relation in _relations(survey, call, True)]
    return sorted({argument for relation in relations for argument in _uncounted(survey, relation)})


def _relations(survey: Survey, call: Call, branches: bool) -> list[_Relation]:
    return _Comparer(survey, call.rule, branches).relations(call)


def _uncounted(survey: Survey, relation: _Relation) -> set[Argument]:
    return {crossing.argument for crossing in relation.path if not _counts(survey, crossing)}


def _counts(survey: Survey, crossing: Crossing) -> bool:
    """An argument of the very type that holds it would change no rank, nor what is first-order."""
    target = survey.declarations.target(crossing.symbol)
    if target is None:
        return False
    type_ = survey.declarations.argument_type(crossing.symbol, crossing.index)
    return type_ == Sym(target) or crossing.argument in survey.ranks.arguments(target)


class _Comparer:
    def __init__(self, survey: Survey, rule: Rule, branches: bool) -> None:
        self._survey = survey
        self._declarations = survey.declarations
        self._rule = rule
        self._branches = branches

    def relations(self, call: Call) -> list[_Relation]:
        args = [self._declarations.unfold_head(arg) for arg in call.args]
        found = []
        for position, pattern in enumerate(self._rule.patterns):
            for part, path in self._candidates(pattern):
                for index, arg in enumerate(args):
                    ignored = self._compare(part, path, arg)
                    if ignored is not None:
                        found.append(_Relation(position, index, path, ignored))
        return found

    def _candidates(self, pattern: Term) -> list[tuple[Term, Path]]:
        parts = list(subpatterns(pattern))
        parts += [
            (spine(part)[1][0], (*path, Crossing(part, part.succ.name, 0))) for part, path in parts if type(part) is Num
        ]
        return [
            (part, path)
            for part, path in parts
            if not (isinstance(part, Var) and (part in self._rule.forced or is_kind(part.type)))
            and (not self._branches or all(map(self._descends, path)))
        ]

    def _descends(self, crossing: Crossing) -> bool:
        """Whether the argument is built at an earlier stage than the term that holds it."""
        survey, declarations = self._survey, self._declarations
        target = declarations.target(crossing.symbol)
        if target is None:
            return False
        recursive = strictly_positive(declarations, crossing.symbol, crossing.index, survey.ranks.peers(target))
        if recursive is None:
            return False
        # Counting an argument that is just a type of the same rank moves no rank.
        may_count = _counts(survey, crossing) or not (recursive.domain or recursive.args)
        return may_count and not obstacle(survey, crossing)

    def _compare(self, part: Term, path: Path, arg: Term) -> frozenset[Argument] | None:
        if self._branches and path and isinstance(part, Var):
            return frozenset() if spine(arg)[0] is part else None
        if path and path[-1].pattern is not part and type(path[-1].pattern) is Num:
            return frozenset() if self._is_numeral_below(arg, path[-1].pattern) else None
        ignored: set[Argument] = set()
        return frozenset(ignored) if self._same(part, arg, ignored, free=True) else None

    def _is_numeral_below(self, term: Term, bound: Num) -> bool:
        for count in range(bound.value):
            term = self._declarations.unfold_head(term)
            if type(term) is Num and (term.zero, term.succ) == (bound.zero, bound.succ):
                return count + term.value < bound.value
            if type(term) is not App or term.head != bound.succ:
                return term == bound.zero
            term = term.args[0]
        return False

    def _same(self, pattern: Term, term: Term, ignored: set[Argument], *, free: bool) -> bool:
        """`free` says that only constructors stand above, so that no rule can bring a forced position to the top."""
        if pattern == term:
            return True
        term = self._declarations.unfold_head(term)
        (head, patterns), (other, args) = spine(pattern), spine(term)
        if type(head) is not Sym or head != other or len(patterns) != len(args):
            return pattern == apply(other, args)
        free = free and self._declarations.is_constructor(head.name)
        for index, (part, arg) in enumerate(zip(patterns, args, strict=True)):
            if isinstance(part, Var) and self._rule.forced.get(part) == arg:
                if is_kind(part.type):
                    continue
                if not free:
                    return False
                ignored.add((head.name, index))
            elif not self._same(part, arg, ignored, free=free):
                return False
        return True
