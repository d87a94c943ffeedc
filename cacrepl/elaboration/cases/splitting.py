"""From clauses, of which the first that matches wins, to disjoint cases.

A case is a symbol applied to patterns. It is split on the variable that the first clause still in play inspects first.
A large numeral splits nothing, since that would take a case for each smaller one: it is tested on the right side.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cacrepl.admission.coverage import missing_cases
from cacrepl.admission.declared import Declarations
from cacrepl.admission.inductives import anatomy
from cacrepl.admission.patterns import IllTyped, TypedPattern
from cacrepl.elaboration.cases.helpers import LARGEST_SPLIT
from cacrepl.elaboration.cases.numeral_tests import zero_and_successor
from cacrepl.elaboration.cases.rows import Row, constructors_of, open_pattern
from cacrepl.elaboration.known import Known, patterns_text
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.stepper import match
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Num, Term, Var, head_name, is_kind, spine
from cacrepl.syntax.tree import Expr, Name, nodes_in

MOST_CASES = 5000
_MOST_NAMED = 6


class Choice(NamedTuple):
    """A row that matches a case, if each variable in `tests` matches its pattern."""

    row: Row
    values: Mapping[Var, Term]  # for the row's variables, over those of the case
    tests: tuple[tuple[Var, Term], ...]

    def names(self) -> dict[str, Term]:
        return {name: substitute(pattern, self.values) for name, pattern in self.row.names.items()}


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
            tried: list[Choice] = []
            for choice in choices:
                if any(set(earlier.tests) <= set(choice.tests) for earlier in tried):
                    continue
                if split := next((test for test in choice.tests if not self._is_testable(test[1])), None):
                    pending += reversed(self._split(case, choices, *split))
                    break
                tried.append(choice)
            else:
                yield Leaf(case, tuple(tried))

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
        for constructor in self._siblings(pattern):
            step = {variable: self._opened(constructor)}
            narrower = substitute(case, step)
            if not self._has_indices or self._mistake(narrower) is None:
                cases.append((narrower, [it for choice in choices if (it := _narrowed(choice, step)) is not None]))
        return cases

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
        else:
            (head, parts), (wanted, patterns) = spine(subject), spine(pattern)
            if head != wanted:
                return None
            pending += list(zip(parts, patterns, strict=True))[::-1]
    return Choice(row, values, tuple(tests))
