"""The two orders of the General Schema (7a): how each argument of a call compares with each pattern.

The order on subterms is well founded on terminating terms, whatever the types mean. The order on branches compares
the stages at which terms enter their types, so it may only cross arguments that count in the ranks.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.accessibility import Crossing, Path, obstacle, subpatterns
from cacrepl.admission.size_change import Graph
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.theory import Argument
from cacrepl.admission.types.inductives import strictly_positive
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import App, Lam, Num, Sym, Term, Var, apply, is_kind, spine


@dataclass(frozen=True, slots=True)
class Relation:
    """An argument of a call is a part of a pattern, or a variable in one applied to something."""

    pattern: int
    arg: int
    crossings: tuple[Crossing, ...]  # one of each kind on the way down; none if the argument is the pattern itself
    ignored: frozenset[Argument] = frozenset()  # forced positions where the two differ, though only up to conversion
    is_applied: bool = False


Relations = Sequence[Sequence[Relation]]  # for each call


def relations_of(declarations: Declarations, calls: Sequence[Call]) -> Relations:
    comparers = {rule: _Comparer(declarations, rule) for rule in {call.rule: None for call in calls}}
    return [comparers[call.rule].relations(call) for call in calls]


def subterm_graphs(relations: Relations) -> list[Graph]:
    return _graphs([[it for it in found if not it.is_applied] for found in relations])


def branch_graphs(survey: Survey, relations: Relations, about_to_count: Collection[Argument] = ()) -> list[Graph]:
    def may_cross(crossing: Crossing) -> bool:
        counts = crossing.argument in about_to_count or counts_in_ranks(survey, crossing)
        return counts and _descends(survey, crossing)

    return _graphs([[it for it in found if all(map(may_cross, it.crossings))] for found in relations])


def _graphs(relations: Relations) -> list[Graph]:
    measured = {crossing.argument for found in relations for relation in found for crossing in relation.crossings}
    return [
        frozenset((it.pattern, it.arg, bool(it.crossings)) for it in found if measured.isdisjoint(it.ignored))
        for found in relations
    ]


def uncounted_arguments(survey: Survey, relations: Relations) -> list[Argument]:
    """What the order on branches could cross if only it counted, where counting it would move no rank."""
    crossings = [crossing for found in relations for relation in found for crossing in relation.crossings]
    bare = [it for it in crossings if type(survey.declarations.argument_type(it.symbol, it.index)) is Sym]
    return sorted({it.argument for it in bare if not counts_in_ranks(survey, it) and _descends(survey, it)})


def counts_in_ranks(survey: Survey, crossing: Crossing) -> bool:
    """An argument of the very type that holds it may as well: it would change no rank, nor what is first-order."""
    declarations = survey.declarations
    target = declarations.target(crossing.symbol)
    if target is None:
        return False
    if declarations.is_constructor(crossing.symbol) or crossing.argument in (survey.theory.reached.get(target) or ()):
        return True
    return declarations.argument_type(crossing.symbol, crossing.index) == Sym(target)


def _descends(survey: Survey, crossing: Crossing) -> bool:
    """Whether the argument, once it counts, is built at an earlier stage than the term that holds it."""
    target = survey.declarations.target(crossing.symbol)
    if target is None:
        return False
    recursive = strictly_positive(survey.declarations, crossing.symbol, crossing.index, survey.ranks.peers(target))
    return recursive is not None and not obstacle(survey, crossing)


@dataclass(frozen=True, slots=True)
class _Part:
    term: Term
    pattern: int
    path: Path


class _Comparer:
    def __init__(self, declarations: Declarations, rule: Rule) -> None:
        self._declarations = declarations
        self._rule = rule
        self._parts = [
            _Part(term, position, path)
            for position, pattern in enumerate(rule.patterns)
            for term, path in subpatterns(pattern)
            if not (isinstance(term, Var) and (term in rule.forced or is_kind(term.type)))
        ]
        self._numerals = [part for part in self._parts if type(part.term) is Num]
        self._after_rho = self._by_value_after_rho()

    def _by_value_after_rho(self) -> dict[Term, list[_Part]]:
        """So that a deep pattern is not compared part by part."""
        values: dict[Term, Term] = dict(self._rule.forced.items())
        table: dict[Term, list[_Part]] = {}
        for part in reversed(self._parts):
            if type(part.term) is App:
                values[part.term] = App(part.term.head, tuple([values.get(arg, arg) for arg in part.term.args]))
            table.setdefault(values.get(part.term, part.term), []).append(part)
        return table

    def relations(self, call: Call) -> list[Relation]:
        args = [self._declarations.unfold_head(arg) for arg in call.args]
        return [relation for index, arg in enumerate(args) for relation in self._relations(index, arg)]

    def _relations(self, index: int, arg: Term) -> list[Relation]:
        found = []
        for part in self._after_rho.get(arg, []) if self._hides_nothing(arg) else self._parts:
            ignored: set[Argument] = set()
            if self._same(part.term, arg, ignored, free=True):
                found.append(Relation(part.pattern, index, _kinds(part.path), frozenset(ignored)))
        if type(arg) is App and isinstance(arg.head, Var):
            branches = [part for part in self._after_rho.get(arg.head, []) if part.path]
            found += [Relation(part.pattern, index, _kinds(part.path), is_applied=True) for part in branches]
        for part in self._numerals:
            if type(part.term) is Num and self._is_numeral_below(arg, part.term):
                inside = Path(part.path, Crossing(part.term, part.term.succ.name, 0))
                found.append(Relation(part.pattern, index, _kinds(inside)))
        return found

    def _hides_nothing(self, term: Term) -> bool:
        signature = self._declarations.signature
        return not any(type(it) is Lam or (type(it) is Sym and signature[it.name].body) for it in subterms(term))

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


def _kinds(path: Path) -> tuple[Crossing, ...]:
    return tuple({(crossing.argument, len(spine(crossing.pattern)[1])): crossing for crossing in path}.values())
