"""Computation for reading: rules fire wherever they can, and a definition unfolds only to let one fire."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.elaboration.instances import instance_of
from cacrepl.elaboration.redexes import call, unfold_head
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import normalise, whnf
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.substitution import beta_head, bind, instantiate, open_binders, substitute, transform
from cacrepl.kernel.terms import App, Binder, Lam, Num, Style, Sym, Term, Var, apply, head_name, numeral, spine

_LARGEST_UNFOLDED = 10  # beside a variable, `n + 100` reads better than a hundred `succ`


class _Match:
    def __init__(self) -> None:
        self.values: dict[Var, Term] = {}
        self.opened_large = False  # a pattern took a successor off a large numeral
        self.opened_other = False


class Simplifier:
    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self._done: dict[Term, Term] = {}

    def simplify(self, term: Term) -> Term:
        if isinstance(term, Binder):  # not remembered: α-equal terms may differ in their names
            return self._under_binders(term)
        result = self._done.get(term)
        if result is None:
            result = self._done[term] = self._simplify(term)
            self._done[result] = result
        return term if result == term else result

    def _under_binders(self, term: Binder) -> Term:
        variables: list[Var] = []
        styles: list[Style] = []
        body: Term = term
        while isinstance(body, type(term)):
            variables.append(Var(body.name, self.simplify(instantiate(body.domain, variables))))
            styles.append(body.style)
            body = body.body
        return bind(type(term), variables, self.simplify(instantiate(body, variables)), styles)

    def _simplify(self, term: Term) -> Term:
        if type(term) is Num:
            return term
        head, args = spine(term)
        if type(head) is Lam:
            return self.simplify(call(head, args))
        if type(head) is Sym and (result := self._progress(term, head.name, args)):
            return result
        return _compact(apply(head, [self.simplify(arg) for arg in args]))

    def _progress(self, term: Term, name: str, args: Sequence[Term]) -> Term | None:
        """The simplified term, if a rule fires at its head, perhaps once definitions are unfolded."""
        declaration = self.signature[name]
        if declaration.role is Role.DEFINITION and declaration.body is not None:
            unfolded = beta_head(call(declaration.body, args))
            inner = head_name(unfolded)
            result = None if inner is None else self._progress(unfolded, inner, spine(unfolded)[1])
            return result and self._refold(result, name, declaration.body)
        reduct = self.step(name, args, sparing=bool(term.newest))
        if reduct is None:
            return None
        if not term.newest and self._is_data(term):
            return normalise(self.signature, term)
        return self.simplify(reduct)

    def _is_data(self, term: Term) -> bool:
        """Whether a closed term is a value of an inductive type, which the normaliser computes much faster."""
        name = head_name(whnf(self.signature, term))
        return name is not None and self.signature[name].role is Role.CONSTRUCTOR

    def step(self, name: str, args: Sequence[Term], *, sparing: bool = False) -> Term | None:
        """One step by a rule of `name`. Only the arguments that the rule inspects are simplified.

        If `sparing`, a recursion that only large numerals would drive is not started, unless the term shrinks.
        """
        for rule in self.signature.rules(name):
            count, found = len(rule.patterns), _Match()
            if count <= len(args) and self._match_all(rule.patterns, args[:count], found):
                if sparing and found.opened_large and not found.opened_other and _grows(rule):
                    continue
                return call(substitute(rule.rhs, found.values), args[count:])
        return None

    def _match_all(self, patterns: Sequence[Term], terms: Sequence[Term], found: _Match) -> bool:
        for pattern, term in zip(patterns, terms, strict=True):  # noqa: SIM110  a generator would recurse in C
            if not self._match(pattern, term, found):
                return False
        return True

    def _match(self, pattern: Term, term: Term, found: _Match) -> bool:
        if isinstance(pattern, Var):
            first = found.values.setdefault(pattern, term)
            return first is term or convertible(self.signature, first, term)
        head, patterns = spine(pattern)
        term = self.simplify(term)
        wants_value = type(head) is Sym and self.signature.is_constant(head.name)
        while wants_value and spine(term)[0] != head and (unfolded := unfold_head(self.signature, term)):
            term = self.simplify(unfolded)
        spared = self._spared_step(term) if wants_value and spine(term)[0] != head else None
        if spared or (_is_large(term) and type(pattern) is not Num):
            found.opened_large = True
        else:
            found.opened_other = True
        actual, args = spine(spared or term)
        return actual == head and len(args) == len(patterns) and self._match_all(patterns, args, found)

    def _spared_step(self, term: Term) -> Term | None:
        """The step that a simplified term such as `n + 100` was spared, which shows its constructor."""
        if type(term) is App and type(term.head) is Sym and any(_is_large(arg) for arg in term.args):
            return self.step(term.head.name, term.args)
        return None

    def _refold(self, term: Term, name: str, body: Term) -> Term:
        """Writes the recursive calls that are left in `term` with the name of the definition again."""
        parameters, pattern = open_binders(body, Lam)
        pattern = self.simplify(pattern)
        head, patterns = spine(pattern)
        if type(head) is not Sym or self.signature.is_constant(head.name):
            return term

        def visit(part: Term, _depth: int) -> Term | None:
            if type(part) is not App or part.head != head or len(part.args) < len(patterns):
                return None
            found = instance_of(pattern, parameters, apply(head, part.args[: len(patterns)]))
            if found is None:
                return None
            return apply(Sym(name), [transform(arg, visit) for arg in (*found, *part.args[len(patterns) :])])

        return transform(term, visit)


def _is_large(term: Term) -> bool:
    return type(term) is Num and term.value > _LARGEST_UNFOLDED


def _grows(rule: Rule) -> bool:
    """Whether the rule is recursive, and does more than call its symbol on parts of the patterns."""
    head, args = spine(rule.rhs)
    only_descends = head == Sym(rule.head) and all(isinstance(arg, Var) for arg in args)
    return not only_descends and rule.head in symbols(rule.rhs)


def _compact(term: Term) -> Term:
    if type(term) is App and len(term.args) == 1 and type(inner := term.args[0]) is Num and term.head == inner.succ:
        return numeral(inner.value + 1, inner.zero, inner.succ)
    return term
