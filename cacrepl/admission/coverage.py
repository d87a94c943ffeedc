"""Which cases the rules of a symbol leave out. A missed case is an assumption, not a refusal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from cacrepl.admission.accessibility import subpatterns
from cacrepl.admission.declared import Declarations
from cacrepl.admission.patterns import IllTyped, TypedPattern, pattern_variable
from cacrepl.admission.termination.recursors import is_linear
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.signature import Role, Rule
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Sym, Term, Var, apply, head_name, spine

_MOST_REPORTED = 6
_MOST_CASES = 20_000


@dataclass(frozen=True, slots=True)
class Case:
    term: Term
    named: bool  # false where rules match on a type that has no list of constructors, so no case can be named


def missing_cases(
    declarations: Declarations, name: str, rules: tuple[Rule, ...], within: Term | None = None
) -> list[Case]:
    """The first few instances of `within`, by default any full application of the symbol, that no rule covers."""
    head, args = spine(within or Sym(name))
    rest = declarations[name].variables[len(args) :]
    start = apply(head, [*args, *[pattern_variable() for _ in rest]])
    return list(islice(_Splitter(declarations, rules).missing(start), _MOST_REPORTED))


class _Splitter:
    def __init__(self, declarations: Declarations, rules: tuple[Rule, ...]) -> None:
        self._declarations = declarations
        self._rules = [rule for rule in rules if is_linear(rule) and self._has_only_constructors(rule)]
        self._named = len(self._rules) == len(rules) or bool(self._rules)

    def _has_only_constructors(self, rule: Rule) -> bool:
        parts = [part for pattern in rule.patterns for part, _ in subpatterns(pattern) if not isinstance(part, Var)]
        return all(self._declarations.is_constructor(head_name(part)) for part in parts)

    def missing(self, start: Term) -> Iterator[Case]:
        pending = [(start, self._rules)]
        for _ in range(_MOST_CASES):
            if not pending:
                return
            case, rules = pending.pop()
            pattern = self._typed(case)
            if pattern is None:
                continue
            args = spine(pattern.unifier.resolve(pattern.linear))[1]
            blockers = {rule: found for rule in rules if (found := self._blockers(rule, args)) is not None}
            if [] in blockers.values():
                continue
            unknowns = {fresh[0]: variable for variable, fresh in pattern.occurrences.items()}
            splits = (self._split(case, pattern, unknowns[it]) for found in blockers.values() for it in found)
            if (cases := next((cases for cases in splits if cases is not None), None)) is not None:
                pending += [(narrower, list(blockers)) for narrower in reversed(cases)]
            elif not any(self._is_empty(case, pattern, variable) for variable in free_variables(case)):
                yield Case(case, self._named)
        yield from (Case(case, self._named) for case, _ in pending)

    def _typed(self, case: Term) -> TypedPattern | None:
        pattern = TypedPattern(self._declarations, ())
        try:
            pattern.read(case)
        except IllTyped:
            return None
        return pattern

    def _blockers(self, rule: Rule, args: tuple[Term, ...]) -> list[Var] | None:
        """The variables to split before the rule applies: none if it does, and None if it never will."""
        found = []
        pending = list(zip(rule.patterns, args, strict=False))[::-1]
        while pending:
            wanted, term = pending.pop()
            if isinstance(wanted, Var) or wanted == term:
                continue
            term = whnf(self._declarations.signature, term)
            (symbol, patterns), (head, parts) = spine(wanted), spine(term)
            if isinstance(term, Var):
                found.append(term)
            elif head != symbol or len(parts) != len(patterns) or not (wanted.newest or term.newest or wanted == term):
                return None
            else:
                pending += list(zip(patterns, parts, strict=True))[::-1]
        return found

    def _split(self, case: Term, pattern: TypedPattern, variable: Var) -> list[Term] | None:
        signature = self._declarations.signature
        name = head_name(whnf(signature, pattern.unifier.resolve(pattern.occurrences[variable][0].type)))
        block = signature[name].block if name is not None and signature[name].role is Role.INDUCTIVE else None
        if name is None or block is None:
            return None
        return [
            substitute(case, {variable: apply(Sym(it), [pattern_variable() for _ in self._declarations[it].variables])})
            for it in block.constructors[name]
        ]

    def _is_empty(self, case: Term, pattern: TypedPattern, variable: Var) -> bool:
        cases = self._split(case, pattern, variable)
        return cases is not None and all(self._typed(narrower) is None for narrower in cases)
