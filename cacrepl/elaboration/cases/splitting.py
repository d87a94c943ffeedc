"""From clauses, of which the first that matches wins, to disjoint cases.

A case is a symbol applied to patterns. It is split on the variable that the first clause still in play inspects first.
A large numeral splits nothing, since that would take a case for each smaller one: it is tested on the right side.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.coverage import missing_cases
from cacrepl.admission.rules.patterns import IllTyped, TypedPattern, pattern_variable
from cacrepl.admission.types.inductives import anatomy
from cacrepl.elaboration.cases.helpers import LARGEST_SPLIT
from cacrepl.elaboration.cases.numeral_tests import zero_and_successor
from cacrepl.elaboration.cases.rows import Row, constructors_of, open_pattern
from cacrepl.elaboration.known import Known, patterns_text
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.stepper import match
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import App, Num, Term, Var, head_name, is_kind, numeral, spine
from cacrepl.syntax.tree import Expr, Name, nodes_in

MOST_CASES = 5000
_MOST_NAMED = 6


_Test = tuple[Var, Term]


class Choice(NamedTuple):
    """A row that matches a case, if each variable in `tests` matches its pattern."""

    row: Row
    values: Mapping[Var, Term]  # for the row's variables, over those of the case
    tests: tuple[_Test, ...]

    def names(self) -> dict[str, Term]:
        return {name: substitute(pattern, self.values) for name, pattern in self.row.names.items()}


_Value = tuple[Term, list[Choice]]
"""What a variable may be, and the choices that may match then."""


class Leaf(NamedTuple):
    """A case, and the rows to try in turn. Only the last has no tests, and the others test numerals only."""

    case: Term
    choices: tuple[Choice, ...]


class MissingCases(Refusal):
    """`missing` has the patterns of the first few clauses to add."""

    def __init__(self, missing: Sequence[Sequence[Term]], span: Span) -> None:
        self.missing = missing[:_MOST_NAMED]
        listed = Message.join(", ", [Message("`{}`", patterns_text(patterns)) for patterns in self.missing])
        clause = Message("| {} => …", patterns_text(missing[0]))
        otherwise = ", ".join(["_"] * len(missing[0]))
        super().__init__(
            Code.PATTERN,
            Message("no clause covers {}{}", listed, " and more" if len(missing) > _MOST_NAMED else ""),
            hint=Message("add `{}`, or end with `| {} => …` for all that is left", clause, otherwise),
            span=span,
        )


class Splitter:
    """Serves one symbol."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._has_indices = False
        self._count = 0

    def leaves(self, case: Term, subjects: Sequence[Term], rows: Sequence[Row], span: Span) -> list[Leaf]:
        """`subjects` are the parts of `case` that the patterns of each row are matched against."""
        choices = [_matched(row, {}, list(zip(subjects, row.patterns, strict=True))) for row in rows]
        possible = [choice for choice in choices if choice is not None and self._can_be_typed(case, choice)]
        leaves, missing = [], list[list[Term]]()
        for leaf in self._leaves(case, possible):
            if leaf.choices and not leaf.choices[-1].tests:
                self._count_case(span)
                leaves.append(leaf)
            elif missing_cases(self._declarations, head_name(case) or "", (), leaf.case):
                missing.append(_example(case, subjects, leaf))
            if len(missing) > _MOST_NAMED:
                break
        if missing:
            raise MissingCases(missing, span)
        return leaves

    def _leaves(self, start: Term, all_choices: list[Choice]) -> Iterator[Leaf]:
        """Those that no row is sure to match come too."""
        pending = [(start, all_choices)]
        while pending:
            case, choices = pending.pop()
            tried: dict[frozenset[_Test], Choice] = {}
            for choice in choices:
                tests = frozenset(choice.tests)
                if _includes_one(tests, tried):
                    continue
                if split := next((test for test in choice.tests if not self._is_testable(test[1])), None):
                    pending += reversed(self._split(case, choices, *split))
                    break
                tried[tests] = choice
            else:
                yield Leaf(case, tuple(tried.values()))

    def _count_case(self, span: Span) -> None:
        self._count += 1
        if self._count > MOST_CASES:
            message = f"these clauses come to more than {MOST_CASES:,} disjoint cases"
            raise Refusal(Code.LIMIT, message, hint="take fewer terms apart at once, in several definitions", span=span)

    def _is_testable(self, pattern: Term) -> bool:
        return (
            type(pattern) is Num
            and pattern.value > LARGEST_SPLIT
            and zero_and_successor(self._declarations, pattern) is not None
        )

    def _siblings(self, pattern: Term) -> tuple[str, ...]:
        return constructors_of(self._declarations, self._declarations.target(head_name(pattern) or "")) or ()

    def _split(
        self, case: Term, choices: list[Choice], variable: Var, pattern: Term
    ) -> list[tuple[Term, list[Choice]]]:
        cases = []
        for value, rivals in self._by_number(choices, variable) or self._by_constructor(choices, variable, pattern):
            step = {variable: value}
            narrower = substitute(case, step)
            if not self._has_indices or self._mistake(narrower) is None:
                cases.append((narrower, [it for choice in rivals if (it := _narrowed(choice, step)) is not None]))
        return cases

    def _by_constructor(self, choices: list[Choice], variable: Var, pattern: Term) -> Iterator[_Value]:
        rivals: dict[str, list[Choice]] = {constructor: [] for constructor in self._siblings(pattern)}
        for choice in choices:
            asked = next((head_name(it) for tested, it in choice.tests if tested is variable), None)
            for constructor in rivals if asked is None else rivals.keys() & {asked}:
                rivals[constructor].append(choice)
        for constructor, its_rivals in rivals.items():
            yield self._opened(constructor), its_rivals

    def _by_number(self, choices: list[Choice], variable: Var) -> list[_Value]:
        """For a long table of numerals, and else empty: at once what splitting a successor at a time comes to."""
        entries = list(takewhile(lambda choice: choice.tests, choices))
        numerals = [
            choice.tests[0][1] for choice in entries if len(choice.tests) == 1 and choice.tests[0][0] is variable
        ]
        sample = next((it for it in numerals if self._is_testable(it)), None)
        if type(sample) is not Num or not LARGEST_SPLIT < len(numerals) == len(entries):
            return []
        numbered: dict[int, Choice] = {}
        for it, choice in zip(numerals, entries, strict=True):
            if it != sample.zero and (type(it) is not Num or it.succ != sample.succ):
                return []
            numbered.setdefault(it.value if type(it) is Num else 0, choice)
        bound = 0
        for number in sorted(numbered):
            bound = number + 1 if number - bound <= LARGEST_SPLIT else bound
        default = choices[len(entries) :][:1]
        values: list[_Value] = []
        beyond: Term = pattern_variable()
        for number in range(bound):
            rivals = [numbered.pop(number)] if number in numbered else default
            values.append((numeral(number, sample.zero, sample.succ), rivals))
            beyond = App(sample.succ, (beyond,))
        return [*values, (beyond, [*numbered.values(), *default])]

    def _opened(self, constructor: str) -> Term:
        indices = spine(self._declarations[constructor].result)[1]
        if len({index for index in indices if isinstance(index, Var)}) < len(indices):
            self._has_indices = True
        return open_pattern(self._declarations, constructor)

    def _mistake(self, case: Term) -> IllTyped | None:
        try:
            TypedPattern(self._declarations, ()).read(case)
        except IllTyped as mistake:
            return mistake
        return None

    def _can_be_typed(self, case: Term, choice: Choice) -> bool:
        """False where only the indices disagree. A constructor of another type altogether is refused."""
        mistake = self._mistake(substitute(case, dict(choice.tests))) if choice.tests else None
        if mistake is None:
            return True
        if self._is_about_indices(mistake):
            return False
        raise wrong_type(choice.row, mistake.part, mistake.expected, mistake.found)

    def _is_about_indices(self, mistake: IllTyped) -> bool:
        declarations = self._declarations
        family = declarations.constant_head(mistake.found)
        if family is None or family != declarations.constant_head(mistake.expected):
            return False
        inductive, clashing = anatomy(declarations, family), head_name(mistake.clash.left)
        has_type_index = any(is_kind(index.type) for index in inductive.variables[inductive.parameters :])
        return has_type_index or not (clashing is None or declarations.is_predicate(clashing))


def _includes_one(tests: frozenset[_Test], earlier: Collection[frozenset[_Test]]) -> bool:
    """Whether a row with these tests comes too late ever to be chosen."""
    if len(tests) <= 1:
        return tests in earlier or frozenset() in earlier
    return any(some <= tests for some in earlier)


def _example(start: Term, subjects: Sequence[Term], leaf: Leaf) -> list[Term]:
    """Patterns for the subjects that no row matches. Zero fails every test of a large numeral."""
    zeros = {variable: it.zero for choice in leaf.choices for variable, it in choice.tests if type(it) is Num}
    values = match(start, substitute(leaf.case, zeros)) or {}
    return [substitute(subject, values) for subject in subjects]


def wrong_type(row: Row, pattern: Term, expected: Term, found: Term) -> Refusal:
    span = row.locate(pattern)
    written = next((it for it in nodes_in(row.case.patterns) if isinstance(it, Expr) and it.span == span), None)
    is_name = isinstance(written, Name) and not written.operator
    return Refusal(
        Code.TYPE,
        Message("the pattern `{}` does not have the type of what it takes apart", Known(pattern)),
        notes=[Message("expected: {}", expected), Message("found:    {}", found)],
        hint="to use this name for a variable, rename it: it is a constructor's" if is_name else None,
        span=span,
    )


def _narrowed(choice: Choice, step: Mapping[Var, Term]) -> Choice | None:
    values = {variable: substitute(value, step) for variable, value in choice.values.items()}
    return _matched(choice.row, values, [(step.get(variable, variable), it) for variable, it in choice.tests])


def _matched(row: Row, values: dict[Var, Term], pairs: list[tuple[Term, Term]]) -> Choice | None:
    """Matches each subject against its pattern, as far as the subject is known. None if one cannot match."""
    tests = []
    pending = pairs[::-1]
    while pending:
        subject, pattern = pending.pop()
        if isinstance(pattern, Var):
            values[pattern] = subject
        elif isinstance(subject, Var):
            tests.append((subject, pattern))
        elif pattern.newest or subject != pattern:
            (head, parts), (wanted, patterns) = spine(subject), spine(pattern)
            if head != wanted:
                return None
            pending += list(zip(parts, patterns, strict=True))[::-1]
    return Choice(row, values, tuple(tests))
