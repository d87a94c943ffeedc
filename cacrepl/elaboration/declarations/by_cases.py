"""A `def` by cases, or with a `match`, as a symbol with disjoint rules.

A `match` on variables that is all of a right side gives more rules, so it needs no helper.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import ANONYMOUS, pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.elaboration.cases.matchers import first_that_passes
from cacrepl.elaboration.cases.matches import numeral_test
from cacrepl.elaboration.cases.remarks import note_misspelt, note_unused
from cacrepl.elaboration.cases.rows import Row, read_rows, written_variables
from cacrepl.elaboration.cases.splitting import Choice, Splitter
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import match
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Style, Sym, Term, Var, apply, head_name, spine
from cacrepl.syntax.commands import Declare
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Case, Expr, Function, Match, Name, names_in


class _Rule(NamedTuple):
    case: Term
    names: Mapping[str, Term]  # those bound outside the clauses
    choices: Sequence[Choice]


class CaseReader:
    """`signature` has the symbols of the `group`, whose first arguments stand for the `environment` that they use."""

    def __init__(self, signature: Signature, notation: Notation, group: Sequence[Declare], environment: Sequence[Var]):
        self._declarations = Declarations(signature)
        self._notation = notation
        self._group = group
        self._environment = environment
        self._rows: dict[Match | Declare, list[Row]] = {}
        self._used: set[Case] = set()
        self._elaborators: list[Elaborator] = []
        self._clauses: dict[int, tuple[Sym, Span]] = {}  # by the identity of a rule's head

    def drafts(self) -> list[RuleDraft]:
        rules = [rule for member in self._group for rule in self._rules_of(member)]
        for rows in self._rows.values():
            note_unused(rows, self._used)
        return [self._draft(rule) for rule in rules]

    def locate(self, term: Term) -> Span | None:
        if clause := self._clauses.get(id(spine(term)[0])):
            return clause[1]
        return next(filter(None, (elaborator.locate(term) for elaborator in self._elaborators)), None)

    def _rules_of(self, member: Declare) -> list[_Rule]:
        symbol = member.names[0].text
        declared = self._declarations[symbol]
        header = [*[variable.name for variable in self._environment], *[binding.name for binding in member.bindings]]
        body = member.body and _under_functions(member.body, declared.styles, header)
        columns = self._columns(member, len(header))
        start = [pattern_variable() for _ in range(columns[-1] + 1 if columns else len(header))]
        splitter = Splitter(self._declarations)
        case, names = apply(Sym(symbol), start), dict[str, Term](zip(header, start, strict=False))
        if body is not None:
            whole = Row(Case(body.span, (), body), (), {}, {})
            return self._deepened(splitter, _Rule(case, names, [Choice(whole, {}, ())]))
        rules = self._split(splitter, case, names, [start[column] for column in columns], member)
        return [deeper for rule in rules for deeper in self._deepened(splitter, rule)]

    def _columns(self, member: Declare, header: int) -> list[int]:
        """The places of the arguments that the patterns stand for."""
        if not member.cases:
            return []
        styles, patterns = self._declarations[member.names[0].text].styles, member.cases[0].patterns
        explicit = [place for place, style in enumerate(styles) if place >= header and style is not Style.IMPLICIT]
        if len(patterns) > len(explicit):
            raise Refusal(
                Code.PATTERN,
                Message("`{}` has no argument for this pattern", member.names[0].text),
                notes=["the patterns stand for the explicit arguments after the colon, in order"],
                hint="move the argument after the colon, or take a named one apart with `:= match x with … end`",
                span=patterns[len(explicit)].span,
            )
        return explicit[: len(patterns)]

    def _split(
        self, splitter: Splitter, case: Term, names: Mapping[str, Term], subjects: list[Term], source: Match | Declare
    ) -> list[_Rule]:
        if source not in self._rows:
            self._rows[source] = read_rows(self._declarations, self._notation, source.cases, len(subjects))
        span = source.span if isinstance(source, Match) else Span(source.span.start, source.cases[-1].span.end)
        rules = []
        for leaf in splitter.leaves(case, subjects, self._rows[source], span):
            step = match(case, leaf.case) or {}
            rules.append(_Rule(leaf.case, {name: substitute(it, step) for name, it in names.items()}, leaf.choices))
            self._used.update(choice.row.case for choice in leaf.choices)
        return rules

    def _deepened(self, splitter: Splitter, rule: _Rule) -> list[_Rule]:
        choice = rule.choices[0]
        body, names = choice.row.case.body, {**rule.names, **choice.names()}
        if choice.tests or not isinstance(body, Match):
            return [rule]
        subjects = [names[it.text] for it in body.scrutinees if isinstance(it, Name) and it.text in names]
        if len(subjects) < len(body.scrutinees):
            return [rule]
        rules = self._split(splitter, rule.case, names, subjects, body)
        # A symbol with no rules at all would count as an assumption.
        return [deeper for narrower in rules for deeper in self._deepened(splitter, narrower)] or [rule]

    def _draft(self, rule: _Rule) -> RuleDraft:
        symbol, args = Sym(head_name(rule.case) or ""), spine(rule.case)[1]
        self._clauses[id(symbol)] = symbol, rule.choices[0].row.case.span
        named = self._named_variables(rule)
        return RuleDraft(
            apply(symbol, [substitute(arg, named) for arg in args]), partial(self._right_side, rule, named)
        )

    def _named_variables(self, rule: _Rule) -> dict[Var, Term]:
        """The user's names, and names for the parts of what the right side uses whole."""
        names = [*rule.names.items(), *[item for choice in rule.choices for item in choice.names().items()]]
        named: dict[Var, Term] = {it: pattern_variable(name) for name, it in names if isinstance(it, Var)}
        mentioned = names_in(*[choice.row.case.body for choice in rule.choices])
        wholes = [(name, pattern) for name, pattern in reversed(names) if name in mentioned]
        for name, pattern in [*wholes, *[("n", subject) for choice in rule.choices for subject, _ in choice.tests]]:
            parts = [part for part in written_variables(self._declarations, [pattern]) if part not in named]
            for number, part in enumerate(parts, 1):
                named[part] = pattern_variable(name if part is pattern else f"{name}{number}")
        return named

    def _right_side(self, rule: _Rule, named: Mapping[Var, Term], left: LeftSide) -> Term:
        def value(pattern: Term) -> Term:
            return substitute(substitute(pattern, named), left.values)

        environment = [value(arg) for arg in spine(rule.case)[1][: len(self._environment)]]
        own = {it.names[0].text: apply(Sym(it.names[0].text), environment) for it in self._group if environment}
        outer = own | {name: value(pattern) for name, pattern in rule.names.items()}

        def body(choice: Choice) -> Term:
            names = {name: value(pattern) for name, pattern in choice.names().items()}
            elaborator = Elaborator(left.signature, self._notation, (), outer | names)
            self._elaborators.append(elaborator)
            case = choice.row.case
            for name in [name for name in names if len(name) > 2 and name not in names_in(case.body)]:
                note_misspelt(self._declarations, case, name, elaborator.solver.type_of(names[name]))
            return elaborator.finish(elaborator.check(case.body, left.type))

        def test(subject: Term, number: Term, if_equal: Term, otherwise: Term) -> Term:
            solver, span = self._elaborators[-1].solver, rule.choices[0].row.span
            head = numeral_test(solver, self._declarations, left.type, number, span)
            return apply(head, [value(subject), number, if_equal, otherwise])

        return first_that_passes(rule.choices, body, test)


def _under_functions(body: Expr, styles: Sequence[Style], header: list[str]) -> Expr:
    """Moves the names of a leading `fun` to the `header`, since only a rule's own variables can be recursed on."""
    while isinstance(body, Function):
        names: list[str] = []
        for binding in body.bindings:
            while not binding.implicit and styles[len(header) + len(names) :][:1] == (Style.IMPLICIT,):
                names.append(ANONYMOUS)
            names.append(binding.name)
        if len(header) + len(names) > len(styles):
            break
        header += names
        body = body.body
    return body
