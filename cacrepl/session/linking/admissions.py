"""What a file itself gave to admission, recovered from its steps, so that it can be given again under other names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.helpers import Helper
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Declaration, Role
from cacrepl.session.state import State, Step


class Admission(NamedTuple):
    """The arguments of one call of `admit`."""

    declarations: tuple[Declaration, ...]
    rules: tuple[Rule, ...]
    trusted: frozenset[str]


class Stretch(NamedTuple):
    """The commands between two imports. An import may rename what came before, but nothing else does."""

    before: State
    states: tuple[State, ...]  # after each command

    @property
    def declarations(self) -> list[Declaration]:
        return list(self.states[-1].signature)[len(self.before.signature) :]

    @property
    def names(self) -> list[str]:
        """Of the symbols and abbreviations that it declares."""
        abbreviations = self.states[-1].notation.abbreviations
        new = [name for name in abbreviations if name not in self.before.notation.abbreviations]
        return [declaration.name for declaration in self.declarations if not isinstance(declaration, Helper)] + new

    def admissions(self) -> Iterator[Admission]:
        everything = list(self.states[-1].signature)
        before = self.before.theory
        for state in self.states:
            after = state.theory
            declarations = everything[len(before.signature) : len(after.signature)]
            rules = _added_rules(before, after, declarations)
            if len(rules) < after.signature.rule_count - before.signature.rule_count:
                rules = _added_rules(before, after, everything)
            for group, its_rules in _groups(declarations, rules):
                names = [*[it.name for it in group], *[rule.head for rule in its_rules]]
                trusted = frozenset([check for name in names for check in after.waivers(name)])
                yield Admission(tuple(group), tuple(its_rules), trusted)
            before = after


def stretches(last: Step) -> list[Stretch]:
    moves: list[tuple[State, State]] = []
    step = last
    while step.previous is not None:
        moves.append((step.previous.state, step.state))
        step = step.previous
    found = []
    for is_import, group in groupby(reversed(moves), key=_is_import):
        befores, afters = zip(*group, strict=True)
        if not is_import:
            found.append(Stretch(befores[0], afters))
    return found


def _is_import(move: tuple[State, State]) -> bool:
    before, after = move
    return after.modules is not before.modules or after.naming is not before.naming


def _added_rules(before: Theory, after: Theory, heads: Sequence[Declaration]) -> list[Rule]:
    return [rule for it in heads for rule in after.signature.rules(it.name)[len(before.signature.rules(it.name)) :]]


def _groups(declarations: list[Declaration], rules: list[Rule]) -> Iterator[tuple[list[Declaration], list[Rule]]]:
    """One command may admit several times, and a later type may need an earlier rule. So the groups are small."""
    places = {declaration.name: place for place, declaration in enumerate(declarations)}
    by_head: dict[str, list[Rule]] = {}
    for rule in rules:
        by_head.setdefault(rule.head, []).append(rule)
    older = [rule for rule in rules if rule.head not in places]
    written = [place for place, it in enumerate(declarations) if it.role is not Role.RECURSOR] if older else []
    start = reach = 0
    for place, declaration in enumerate(declarations):
        reach = max(reach, _last_needed(declaration, by_head.get(declaration.name, []), places))
        if place in written:  # rules for older symbols came in one piece with all that the user declared
            reach = max(reach, written[-1])
        if reach == place:
            group, start = declarations[start : place + 1], place + 1
            its_rules = [rule for it in group for rule in by_head.get(it.name, [])]
            if written and place >= written[-1]:
                its_rules, older, written = its_rules + older, [], []
            yield group, its_rules
    if older:
        yield [], older


def _last_needed(declaration: Declaration, rules: list[Rule], places: Mapping[str, int]) -> int:
    """The place of the last declaration that must be admitted together with this one."""
    needed = [declaration.name, *symbols(*[side for rule in rules for side in (rule.shown, rule.rhs)])]
    if block := declaration.block:
        needed += [*block.types, *block.symbols, *[name for names in block.constructors.values() for name in names]]
    return max([places.get(name, 0) for name in needed])
