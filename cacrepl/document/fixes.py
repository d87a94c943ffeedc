"""Edits that carry out a hint. They are made from the terms in a refusal, and the next check judges them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.confluence import Unjoinable
from cacrepl.admission.rules.coverage import missing_cases
from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.document.mentions import nodes
from cacrepl.document.passages import Passage
from cacrepl.document.snapshot import Snapshot, query
from cacrepl.document.text import Edit, Range
from cacrepl.elaboration.cases.splitting import MissingCases
from cacrepl.elaboration.declarations.patterns import PatternReader
from cacrepl.elaboration.known import patterns_text
from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Message, Refusal, Span
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import match
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Term, Var
from cacrepl.render.repairs import joining_rule, otherwise
from cacrepl.render.terms import Printer
from cacrepl.session.files.library import missing_import
from cacrepl.syntax.commands import Equation
from cacrepl.syntax.tree import Case

_DOC_LINES_AT_END = re.compile(r"(?:^[ \t]*///.*\n)*^[ \t]*\Z", re.MULTILINE)


class Fix(NamedTuple):
    title: str
    edit: Edit


class _Change(NamedTuple):
    title: str
    span: Span
    text: str


@query
def fixes(snapshot: Snapshot, selection: Range) -> list[Fix]:
    """For the problems of the commands that `selection` touches."""
    start, end = map(snapshot.text.offset, selection)
    changes: list[_Change] = []
    for passage in snapshot.checked:
        if passage.end < start or end < passage.start:
            continue
        if passage.warnings:
            changes += _uncovered_cases(passage)
        elif passage.rejection is not None and (refusal := passage.rejection.refusal) is not None:
            changes += _missing_import(snapshot, passage, refusal, passage.rejection.span)
            changes += _other_spellings(refusal)
            changes += _missing_clauses(passage, refusal)
            changes += _confluence_repairs(passage, refusal)
    unique = dict.fromkeys(changes)
    return [Fix(change.title, snapshot.text.edit(change.span, change.text)) for change in unique]


def _missing_import(snapshot: Snapshot, passage: Passage, refusal: Refusal, span: Span) -> Iterator[_Change]:
    """It goes after the imports that the text opens with, or else before the first command and its `///` lines."""
    text = snapshot.text.source.text
    missing = missing_import(passage.context, refusal, text[span.start : span.end])
    if missing is None:
        return
    command = f"import {missing[1]};"
    first = next(each for each in snapshot.checked if not (each.reply and each.reply.imports))
    if first.begin:
        yield _Change(f"Add `{command}`", Span(first.begin, first.begin), f"\n{command}")
    else:
        docs = _DOC_LINES_AT_END.search(text, 0, first.start)
        start = docs.start() if docs else first.start
        yield _Change(f"Add `{command}`", Span(start, start), f"{command}\n")


def _other_spellings(refusal: Refusal) -> Iterator[_Change]:
    hint = refusal.hint
    if isinstance(refusal, UnknownName) and refusal.span and hint and hint.template.startswith("did you mean"):
        span = Span(refusal.span.end - len(refusal.name), refusal.span.end)  # without the `@`, if there is one
        yield from [_Change(f"Change to `{name}`", span, name) for name in _words_in(hint)]


def _words_in(message: Message) -> list[str]:
    return [word for part in message.parts for word in (_words_in(part) if isinstance(part, Message) else [str(part)])]


def _uncovered_cases(passage: Passage) -> Iterator[_Change]:
    """A rule for each, with a goal for its right side."""
    before, theory = passage.context.state.signature, passage.state_after.theory
    signature, equations = theory.signature, list(nodes(passage.command, Equation))
    for name in theory.latest if equations else ():
        rules = signature.rules(name)
        if len(rules) > len(before.rules(name)):
            cases = [case.term for case in missing_cases(Declarations(signature), name, rules) if case.named]
            printer = _printer(passage, signature)
            written = [f"{printer.term(_named(case, signature))} --> ?todo" for case in cases]
            if written:
                yield _more_rules(f"Add the missing cases of `{name}`", passage, equations[-1].span, written)


def _missing_clauses(passage: Passage, refusal: Refusal) -> Iterator[_Change]:
    """They go after the last clause of the `def` or `match`."""
    if not isinstance(refusal, MissingCases) or refusal.span is None:
        return
    spans = [case.span for case in nodes(passage.command, Case) if case.span.end <= refusal.span.end]
    if spans:
        last = max(spans, key=lambda span: (span.end, -span.start))
        printer = _printer(passage, refusal.signature or passage.context.state.signature)
        written = [f"{printer.message(patterns_text(patterns))} => ?todo" for patterns in refusal.missing]
        yield _more_rules("Add the missing cases", passage, last, written)


def _confluence_repairs(passage: Passage, refusal: Refusal) -> Iterator[_Change]:
    equations = list(nodes(passage.command, Equation))
    if not isinstance(refusal, Unjoinable) or not equations:
        return
    printer = _printer(passage, refusal.signature)
    if found := otherwise(refusal):
        general, cases = found
        written = [printer.rule(_instance(general, _named(case, printer.signature))) for case in cases]
        for equation in [each for each in equations if _states(each, general.shown, printer)][:1]:
            text = _separator(passage, equation.span).join(written)
            yield _Change(f"Spell out the cases of `{printer.term(general.shown)}`", equation.span, text)
    elif sides := joining_rule(refusal):
        rule = printer.message(Message("{} --> {}", *sides))
        yield _more_rules(f"Add the rule `{rule}`", passage, equations[-1].span, [rule])


def _instance(rule: Rule, case: Term) -> Rule:
    return Rule(rule.head, case, substitute(rule.rhs, match(rule.lhs, case) or {}))


def _states(equation: Equation, left: Term, printer: Printer) -> bool:
    """Whether its left side is `left`, but for the names of variables."""
    read = PatternReader(Declarations(printer.signature), printer.notation).left_side(equation.left)
    return match(read, left) is not None and match(left, read) is not None


def _more_rules(title: str, passage: Passage, last: Span, rules: Sequence[str]) -> _Change:
    return _Change(title, Span(last.end, last.end), "".join([_separator(passage, last) + rule for rule in rules]))


def _separator(passage: Passage, rule: Span) -> str:
    """A rule that has a line to itself is followed by lines indented like it."""
    lead = passage.source.text[passage.source.text.rfind("\n", 0, rule.start) + 1 : rule.start]
    return f"\n{lead}" if lead.strip() == "|" else " | "


def _named(pattern: Term, signature: Signature) -> Term:
    """With a name for each `_`, so that a right side can use it."""
    variables = free_variables(pattern)
    taken = {variable.name for variable in variables}
    names = chain("xyz", (f"x{number}" for number in count(1)))
    fresh = (name for name in names if name not in taken and name not in signature)
    renaming: dict[Var, Term] = {each: pattern_variable(next(fresh)) for each in variables if each.name == "_"}
    return substitute(pattern, renaming)


def _printer(passage: Passage, signature: Signature) -> Printer:
    return passage.context.printer(variables=(), signature=signature).variant(unicode=False)
