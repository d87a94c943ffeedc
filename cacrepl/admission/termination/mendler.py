"""Mendler's test (7b): type the right side with the recursive symbol confined to a fresh subtype X of its domain C.

Each C written on the right becomes an unknown that is X or C. Subtyping yields inequalities between the unknowns,
and they can be met unless they lead from C down to X.
"""

from __future__ import annotations

from cacrepl.admission.polarity import Sign
from cacrepl.admission.survey import Survey
from cacrepl.admission.termination.precedence import Group
from cacrepl.admission.termination.recursors import Scrutinee
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.signature import Rule, Signature
from cacrepl.kernel.substitution import bind, instantiate, open_binder, open_binders, substitute, transform
from cacrepl.kernel.terms import KIND, STAR, App, Binder, Lam, Num, Pi, Sym, Term, Var, apply, is_kind, spine


class _Untypable(Exception):
    pass


def passes_mendler(survey: Survey, proven: Signature, group: Group, scrutinee: Scrutinee) -> bool:
    """For a group of one symbol. Types are reduced with the rules of `proven` only."""
    if not _is_positive_in_rest(survey, group.heads[0], scrutinee):
        return False
    try:
        return all(_Typer(survey, proven, group, scrutinee).accepts(rule) for rule in group.rules)
    except _Untypable:
        return False


def _is_positive_in_rest(survey: Survey, head: str, scrutinee: Scrutinee) -> bool:
    declarations = survey.declarations
    declared, peers = declarations[head], survey.ranks.peers(scrutinee.inductive.name)
    domain = spine(declarations.argument_type(head, scrutinee.position))[1]
    parts = [(arg, Sign.BOTH) for arg in domain] + [(declarations.unfold_types(declared.result), Sign.POSITIVE)]
    parts += [
        (declarations.argument_type(head, index), Sign.NEGATIVE)
        for index in range(len(declared.variables))
        if index != scrutinee.position
    ]
    return all(
        wanted in sign
        for part, wanted in parts
        for _, sign in survey.polarity.occurrences(part, lambda it: type(it) is Sym and it.name in peers)
    )


class _Typer:
    """The rule is well typed with C everywhere, so only the predicates in two types need comparing."""

    def __init__(self, survey: Survey, proven: Signature, group: Group, scrutinee: Scrutinee) -> None:
        self._survey = survey
        self._proven = proven
        self._group = group
        self._scrutinee = scrutinee
        self._whole = Sym(scrutinee.inductive.name)
        self._arity = survey.signature[scrutinee.inductive.name].type
        self._smaller = Var("X", self._arity)
        self._above: dict[Term, list[Term]] = {self._whole: [], self._smaller: []}
        self._types: dict[Term, Term] = {}

    def accepts(self, rule: Rule) -> bool:
        declarations = self._survey.declarations
        declared = declarations[rule.head]
        variables = list(declared.variables)
        old = variables[self._scrutinee.position]
        opened = bind(Pi, variables[self._scrutinee.position :], declared.result)
        if not isinstance(opened, Pi):
            return False
        narrowed = opened.rebuilt(self._confined(declarations.unfold_types(old.type)), opened.body)
        self._types[Sym(rule.head)] = bind(Pi, variables[: self._scrutinee.position], narrowed)

        constructor, fields = self._scrutinee.constructor(rule), self._scrutinee.fields(rule)
        values = {
            variable: substitute(it, rule.forced) for variable, it in zip(constructor.variables, fields, strict=True)
        }
        for index, field in enumerate(fields):
            self._types[field] = substitute(self._confined(declarations.argument_type(constructor.name, index)), values)

        rhs = declarations.expand(rule.rhs, lambda name: name in self._group.members or declarations.is_predicate(name))
        given = dict(zip(variables, spine(substitute(rule.lhs, rule.forced))[1], strict=False))
        expected = substitute(bind(Pi, variables[len(given) :], declared.result), given)
        self._compare(self._infer(transform(rhs, self._fresh_unknown)), expected, Sign.POSITIVE)
        return self._smaller not in self._upward(self._whole)

    def _confined(self, type_: Term) -> Term:
        return transform(type_, lambda part, _: self._smaller if part == self._whole else None)

    def _fresh_unknown(self, part: Term, _depth: int) -> Term | None:
        if part != self._whole:
            return None
        unknown = Var("X?", self._arity)
        self._above[unknown] = []
        return unknown

    def _upward(self, start: Term) -> list[Term]:
        found = [start]
        for lower in found:
            found += [upper for upper in dict.fromkeys(self._above[lower]) if upper not in found]
        return found

    def _infer(self, term: Term) -> Term:
        if term not in self._types:
            self._types[term] = self._type_of(term)
        return self._types[term]

    def _type_of(self, term: Term) -> Term:
        if isinstance(term, Var):
            return term.type
        if type(term) is Sym:
            return self._survey.signature[term.name].type
        if type(term) is Num:
            if self._group.heads[0] in (term.zero.name, term.succ.name):
                raise _Untypable
            return self._infer(term.zero)
        if isinstance(term, Binder):
            self._infer(term.domain)
            variable, body = open_binder(term)
            found = self._infer(body)
            return bind(Pi, [variable], found) if type(term) is Lam else found
        if type(term) is not App:
            return KIND
        if type(term.head) is Lam:
            self._infer(term.head.domain)
            self._infer(term.args[0])
            return self._infer(apply(instantiate(term.head.body, term.args[:1]), term.args[1:]))
        function = self._infer(term.head)
        for arg in term.args:
            function = whnf(self._proven, function)
            if type(function) is not Pi:
                raise _Untypable
            self._compare(self._infer(arg), function.domain, Sign.POSITIVE)
            function = instantiate(function.body, (arg,))
        return function

    def _compare(self, left: Term, right: Term, sign: Sign) -> None:
        """Records what makes `left` a subtype (positive), a supertype (negative) or the equal (no sign) of `right`."""
        if not any(variable in self._above for variable in free_variables(left, right)):
            return
        left, right = whnf(self._proven, left), whnf(self._proven, right)
        if isinstance(left, Binder) and isinstance(right, type(left)):
            if type(left) is Pi:
                self._compare(left.domain, right.domain, sign.times(Sign.NEGATIVE))
            variable, body = open_binder(left)
            self._compare(body, instantiate(right.body, (variable,)), sign)
            return
        (head, args), (other, other_args) = spine(left), spine(right)
        signs: list[Sign] = []
        if head in self._above and other in self._above:
            if sign is not Sign.NEGATIVE:
                self._above[head].append(other)
            if sign is not Sign.POSITIVE:
                self._above[other].append(head)
        elif head != other:
            raise _Untypable
        elif type(head) is Sym:
            signs = self._survey.polarity.variance(head.name)
        if len(args) != len(other_args):
            raise _Untypable
        parameters = open_binders(self._infer(head))[0] if head is not STAR else []
        for index, (parameter, arg, other_arg) in enumerate(zip(parameters, args, other_args, strict=False)):
            if is_kind(parameter.type):
                inner = signs[index] if signs else Sign.NONE
                self._compare(arg, other_arg, sign.times(Sign.POSITIVE if inner is Sign.BOTH else inner))
