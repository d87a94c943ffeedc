"""Which cases the rules of a symbol leave out. A missed case is an assumption, not a refusal.

A closed term of an inductive type that assumes nothing computes to a constructor. So a case may be replaced by one
for each constructor of a variable's type, until a rule matches it or it has no well-typed instance.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import ANONYMOUS, IllTyped, TypedPattern
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.numerals import is_compact
from cacrepl.kernel.occurrences import free_variables, symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import App, Num, Sym, Term, Var, apply, head_name, numeral, spine

_MOST_REPORTED = 6
_MOST_CASES = 200_000

_Row = list[tuple[Var, Term]]  # what a rule still asks: variables of the case, and the patterns they must match
_Splits = tuple[Var, Term, "_Splits"] | None  # how a case came from the first, latest split first
_Branch = tuple[_Splits, list[_Row]]


@dataclass(frozen=True, slots=True)
class Case:
    term: Term
    named: bool  # false where rules match on a type that has no list of constructors, so no case can be named


def missing_cases(
    declarations: Declarations, name: str, rules: tuple[Rule, ...], within: Term | None = None
) -> list[Case]:
    """The first few instances of `within`, by default any full application of the symbol, that no rule covers."""
    head, args = spine(within or Sym(name))
    start = apply(head, [*args, *_fields(declarations, name)[len(args) :]])
    usable = [rule for rule in rules if rule.is_linear and _has_only_constructors(declarations, rule)]
    rows = [row for rule in usable if (row := _row(rule.patterns, spine(start)[1])) is not None]
    missing = islice(_Splitter(declarations, start).missing(rows), _MOST_REPORTED)
    return [Case(term, named=bool(usable) or not rules) for term in missing]


def _has_only_constructors(declarations: Declarations, rule: Rule) -> bool:
    return all(map(declarations.is_constructor, symbols(*rule.patterns)))


def _fields(declarations: Declarations, name: str) -> list[Var]:
    """A new variable for each argument. Its type is the one declared, of which only the head is read."""
    return [Var(ANONYMOUS, variable.type) for variable in declarations[name].variables]


def _row(patterns: Sequence[Term], terms: Sequence[Term]) -> _Row | None:
    """What it takes for the patterns to match the terms; None if they never will."""
    row: _Row = []
    for pattern, term in zip(patterns, terms, strict=False):
        if isinstance(pattern, Var) or pattern == term:
            continue
        if isinstance(term, Var):
            row.append((term, pattern))
            continue
        (symbol, parts), (head, args) = spine(pattern), spine(term)
        if symbol != head or len(parts) != len(args) or not (pattern.newest or term.newest):
            return None
        if (inner := _row(parts, args)) is None:
            return None
        row += inner
    return row


class _Splitter:
    def __init__(self, declarations: Declarations, start: Term) -> None:
        self._declarations = declarations
        self._signature = declarations.signature
        self._start = start

    def missing(self, rows: list[_Row]) -> Iterator[Term]:
        pending: list[Iterator[_Branch]] = [iter([(None, rows)])]
        examined = 0
        while pending:
            if (branch := next(pending[-1], None)) is None:
                pending.pop()
                continue
            splits, rows = branch
            examined += 1
            if examined > _MOST_CASES:
                yield self._case(splits)
            elif all(rows):  # else some rule asks nothing more
                if (branches := self._branches(splits, rows)) is None:
                    yield self._case(splits)
                else:
                    pending.append(branches)

    def _branches(self, splits: _Splits, rows: list[_Row]) -> Iterator[_Branch] | None:
        """The cases that this one comes down to: none if it is impossible. None if it cannot be split."""
        demand = Counter(variable for row in rows for variable, _ in row)
        asked = sorted(demand, key=lambda variable: (-demand[variable], variable.newest))  # not by the rules' order
        if asked and (constructors := self._constructors(asked[0].type)) is not None:
            return self._split(splits, rows, asked[0], constructors)
        case = self._case(splits)
        if (typed := self._typed(case)) is None:
            return iter(())
        for variable in asked:
            if (constructors := self._constructors_in(typed, variable)) is not None:
                return self._split(splits, rows, variable, constructors)
        if any(self._is_empty(case, typed, variable) for variable in free_variables(case)):
            return iter(())
        return None

    def _split(self, splits: _Splits, rows: list[_Row], variable: Var, names: tuple[str, ...]) -> Iterator[_Branch]:
        indifferent: list[_Row] = []
        asking: list[tuple[Term, _Row]] = []
        for row in rows:
            rest = [test for test in row if test[0] is not variable]
            asked = [pattern for tested, pattern in row if tested is variable]
            if len(asked) == 1:
                asking.append((asked[0], rest))
            elif not asked:  # one that asks twice is set aside
                indifferent.append(rest)
        counting = self._counting(names)
        for value, own in self._numbers(asking, *counting) if counting else self._values(asking, names):
            yield (variable, value, splits), own + indifferent

    def _values(self, asking: list[tuple[Term, _Row]], names: tuple[str, ...]) -> Iterator[tuple[Term, list[_Row]]]:
        """One case for each constructor."""
        by_head: dict[str | None, list[tuple[Term, _Row]]] = defaultdict(list)
        for pattern, rest in asking:
            by_head[head_name(pattern)].append((pattern, rest))
        for name in names:
            value = apply(Sym(name), _fields(self._declarations, name))
            yield (
                value,
                [row + rest for pattern, rest in by_head[name] if (row := _row([pattern], [value])) is not None],
            )

    def _numbers(self, asking: list[tuple[Term, _Row]], zero: Sym, succ: Sym) -> Iterator[tuple[Term, list[_Row]]]:
        """One case for each number that the patterns tell apart, and one for all beyond."""
        exactly: dict[int, list[_Row]] = defaultdict(list)
        at_least: dict[int, list[_Row]] = defaultdict(list)
        for pattern, rest in asking:
            count = 0
            while type(pattern) is App and pattern.head == succ:
                count, pattern = count + 1, pattern.args[0]
            if isinstance(pattern, Var):
                at_least[count].append(rest)
            elif type(pattern) is Num and pattern.succ == succ:
                exactly[count + pattern.value].append(rest)
            elif pattern == zero:
                exactly[count].append(rest)
        bound = max([1, *at_least, *[number + 1 for number in exactly]])
        reached: list[_Row] = []
        beyond: Term = _fields(self._declarations, succ.name)[0]
        for number in range(bound):
            reached += at_least.get(number, [])
            if not all(reached):  # a rule covers all from here on
                return
            yield numeral(number, zero, succ), exactly.get(number, []) + reached
            beyond = App(succ, (beyond,))
        yield beyond, reached + at_least.get(bound, [])

    def _counting(self, names: tuple[str, ...]) -> tuple[Sym, Sym] | None:
        if len(names) == 2 and is_compact(self._signature, Sym(names[0]), Sym(names[1])):
            return Sym(names[0]), Sym(names[1])
        return None

    def _case(self, splits: _Splits) -> Term:
        values: dict[Var, Term] = {}
        while splits is not None:
            variable, value, splits = splits
            values[variable] = substitute(value, values)
        return substitute(self._start, values)

    def _typed(self, case: Term) -> TypedPattern | None:
        pattern = TypedPattern(self._declarations, ())
        try:
            pattern.read(case)
        except IllTyped:
            return None
        return pattern

    def _constructors(self, type_: Term) -> tuple[str, ...] | None:
        name = head_name(type_)
        if name is None or self._signature[name].role is not Role.INDUCTIVE:
            return None
        block = self._signature[name].block
        return block.constructors[name] if block else None

    def _constructors_in(self, typed: TypedPattern, variable: Var) -> tuple[str, ...] | None:
        """Those of the type that the variable has once the case is typed."""
        if variable not in typed.occurrences:
            return None
        return self._constructors(whnf(self._signature, typed.unifier.resolve(typed.occurrences[variable][0].type)))

    def _is_empty(self, case: Term, typed: TypedPattern, variable: Var) -> bool:
        names = self._constructors_in(typed, variable)
        values = (apply(Sym(name), _fields(self._declarations, name)) for name in names or ())
        return names is not None and not any(self._typed(substitute(case, {variable: value})) for value in values)
