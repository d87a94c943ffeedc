"""Lets the termination check see through a `match` in a recursive rule.

In `match l with | _ :: k => f k … end` the variable `k` is only bound by a function, so nothing says that it is a part
of `l`. Such a match becomes a symbol of its own, which is declared with `f` and has the branches in its rules.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import IllTyped, TypedPattern, pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.elaboration.cases.helpers import Lifted, Matcher
from cacrepl.elaboration.instances import instance_of
from cacrepl.elaboration.redexes import call, specialise
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import free_variables, needed_variables, subterms, symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.substitution import abstract, bind, instantiate, open_binders, substitute
from cacrepl.kernel.terms import Binder, Lam, Pi, Style, Sym, Term, Var, apply, head_name, spine


def as_lifted(signature: Signature, term: Term) -> Term:
    """The lifted helper that is printed as this match, if there is one. So a goal can be typed back in."""
    for declaration in signature:
        if type(declaration) is Lifted and head_name(term) in symbols(declaration.meaning):
            parameters, pattern = open_binders(declaration.meaning, Lam)
            if (values := instance_of(pattern, parameters, term)) is not None:
                return apply(Sym(declaration.name), values)
    return term


class Lifter:
    """`group` are the symbols that get rules. With `everywhere`, each match that has a call in a branch is lifted."""

    def __init__(self, signature: Signature, group: Iterable[str], *, everywhere: bool) -> None:
        self.signature = signature
        self.declarations: list[Lifted] = []
        self.drafts: list[RuleDraft] = []
        self.origins: dict[int, tuple[Sym, Term]] = {}  # for the head of a lifted rule, by identity, its match's head
        self.could_lift_more = False
        self._group = set(group)
        self._everywhere = everywhere

    def lifted(self, term: Term) -> Term:
        if self._group.isdisjoint(symbols(term)):
            return term
        if isinstance(term, Binder):
            return self._under(term, None)
        head, written = spine(term)
        args = [self.lifted(arg) for arg in written]
        if type(head) is Lam and head.style is Style.LET:
            return apply(self._under(head, args[0]), args)
        matcher = self.signature[head.name] if type(head) is Sym else None
        if type(matcher) is Matcher and len(args) >= matcher.arity and self._must_lift(matcher, args):
            return apply(self._lift(matcher, head, args[: matcher.arity]), args[matcher.arity :])
        return apply(self.lifted(head) if isinstance(head, Binder) else head, args)

    def _under(self, binder: Binder, value: Term | None) -> Term:
        variable = Var(binder.name, binder.domain, value)
        body = abstract(self.lifted(instantiate(binder.body, (variable,))), (variable,))
        return binder.rebuilt(binder.domain, body)

    def _must_lift(self, matcher: Matcher, args: Sequence[Term]) -> bool:
        first = matcher.hidden + matcher.columns
        on_parts = has_calls = False
        for function, clause in zip(args[first:], matcher.clauses, strict=False):
            parts = [Var("part", function) for _ in range(clause.binders)]
            calls = [it for it in subterms(call(function, parts)) if head_name(it) in self._group]
            has_calls = has_calls or bool(calls)
            on_parts = on_parts or any(variable in parts for variable in free_variables(*calls))
        if on_parts and any(isinstance(scrutinee, Var) for scrutinee in args[matcher.hidden : first]):
            return True
        self.could_lift_more = self.could_lift_more or has_calls
        return has_calls and self._everywhere

    def _lift(self, matcher: Matcher, head: Term, written: Sequence[Term]) -> Term:
        args = [_without_lets(arg) for arg in written]
        computed: dict[Var, Term] = {}
        for place in range(matcher.hidden, matcher.hidden + matcher.columns):
            if not isinstance(args[place], Var) or args[place] in args[matcher.hidden : place]:
                variable = Var("x", self._domain(matcher, args[:place]))
                computed[variable], args[place] = args[place], variable
        meaning = apply(head, args)
        parameters = _copies(needed_variables(meaning))
        variables, args = list(parameters.values()), [substitute(arg, parameters) for arg in args]
        closed, type_ = bind(Lam, variables, apply(head, args)), bind(Pi, variables, self._domain(matcher, args))
        declaration = Lifted("", type_, Role.RECURSOR, word=matcher.word, arity=len(variables), meaning=closed).named()
        name = declaration.name
        if name not in self.signature:
            Checker(self.signature).sort_of(type_)  # reading its left sides reduces it
            self.declarations.append(declaration)
            self.signature = self.signature.declare(declaration)
            self._group.add(name)
            for rule in self.signature.rules(matcher.name):
                self._add_draft(self._placed(name, head), variables, matcher, args, rule)
        return apply(self._placed(name, head), [computed.get(variable, variable) for variable in parameters])

    def _placed(self, name: str, origin: Term) -> Sym:
        symbol = Sym(name)
        self.origins[id(symbol)] = symbol, origin
        return symbol

    def _domain(self, matcher: Matcher, args: Sequence[Term]) -> Term:
        """The type of the argument after `args`, or that of the result."""
        rest = matcher.type
        for _ in args:
            rest = rest.body if type(rest) is Pi else rest
        return specialise(rest.domain if type(rest) is Pi and len(args) < matcher.arity else rest, args)

    def _add_draft(self, head: Sym, variables: list[Var], matcher: Matcher, args: list[Term], rule: Rule) -> None:
        """The counterpart of one rule of the matcher, unless the types at hand rule it out."""
        columns = range(matcher.hidden, matcher.hidden + matcher.columns)
        parts = free_variables(*[rule.patterns[place] for place in columns])
        fresh: dict[Var, Term] = {part: pattern_variable(_part_name(rule, part, args)) for part in parts}
        patterns: dict[Term, Term] = {variable: pattern_variable(variable.name) for variable in variables}
        patterns |= {args[place]: substitute(rule.patterns[place], fresh) for place in columns}
        written = apply(head, list(patterns.values()))
        try:
            TypedPattern(Declarations(self.signature), ()).read(written)
        except IllTyped:
            return
        known = {variable: patterns[variable] for variable in variables}
        values = {
            it: substitute(arg, known) for it, arg in zip(rule.patterns, args, strict=True) if isinstance(it, Var)
        }
        self.drafts.append(RuleDraft(written, partial(_right_side, rule, values | fresh)))


def _right_side(rule: Rule, values: dict[Var, Term], left: LeftSide) -> Term:
    return specialise(abstract(rule.rhs, list(values)), [substitute(it, left.values) for it in values.values()])


def _part_name(rule: Rule, part: Var, args: Sequence[Term]) -> str:
    """What the clause calls a variable of the matcher's rule."""
    function, given = spine(rule.rhs)
    branch = args[rule.patterns.index(function)] if function in rule.patterns else function
    for arg in given:
        if type(branch) is Lam:
            if arg is part:
                return branch.name
            branch = branch.body
    return "_" if part in rule.forced else part.name


def _without_lets(term: Term) -> Term:
    values = {it: _without_lets(it.value) for it in free_variables(term) if it.value is not None}
    return substitute(term, values)


def _copies(variables: Sequence[Var]) -> dict[Var, Var]:
    """The variables that have no value, with types that mention none that has."""
    copies: dict[Var, Var] = {}
    for variable in variables:
        if variable.value is None:
            copies[variable] = Var(variable.name, substitute(_without_lets(variable.type), copies))
    return copies
