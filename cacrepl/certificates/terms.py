"""The table of terms in a certificate: core terms only, and each stored once."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.admission.termination.sizes.marks import Instance, Sized, type_and_cap
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.terms import STAR, App, Binder, Bound, Lam, Num, Pi, Style, Sym, Term, Var

LARGEST_NUMERAL = 1_000_000

Field = str | int | tuple[object, ...]
Entry = tuple[Field, ...]


@dataclass(frozen=True, slots=True, eq=False)
class _Scope:
    """The binders above a term, innermost first."""

    outer: _Scope | None
    depth: int  # how many there are
    value: Term | None = None  # of a `let`, to be read in `outer`


class TermTable:
    def __init__(self) -> None:
        self._indices: dict[Entry, int] = {}
        self._seen: dict[tuple[int, _Scope | None, int], tuple[Term, int]] = {}  # holds the term, to keep its id taken
        self._numerals: dict[tuple[str, str], list[int]] = {}
        self._variables: dict[Var, str] = {}

    def entries(self) -> list[object]:
        return [with_arrays(entry) for entry in self._indices]

    def index(self, term: Term) -> int:
        return self._add(term, None, 0)

    def store(self, *entry: Field) -> int:
        return self._indices.setdefault(entry, len(self._indices))

    def variable_name(self, variable: Var) -> str:
        """Numbered, since two variables of one rule may be written alike."""
        return self._variables.setdefault(variable, f"{variable.name}#{len(self._variables)}")

    def _add(self, term: Term, scope: _Scope | None, depth: int) -> int:
        """`depth` counts the binders above the place where the term goes, which a `let` value may have moved to."""
        if not term.loose:
            scope, depth = None, 0
        key = id(term), scope, depth
        if key not in self._seen:
            self._seen[key] = term, self._add_new(term, scope, depth)
        return self._seen[key][1]

    def _add_new(self, term: Term, scope: _Scope | None, depth: int) -> int:
        if type(term) is App:
            inner, cap = type_and_cap(term)
            if cap:
                return self.store("capped", self._add(inner, scope, depth), cap)
            args = [self._add(arg, scope, depth) for arg in term.args]
            if type(term.head) is Lam and term.head.style is Style.LET:
                return self.store("app", self._binder(term.head, scope, depth, term.args[0]), *args)
            return self.store("app", self._add(term.head, scope, depth), *args)
        if isinstance(term, Binder):
            return self._binder(term, scope, depth, None)
        if type(term) is Bound:
            return self._bound(term.index, scope, depth)
        if type(term) is Sym:
            return self.store("symbol", term.name)
        if isinstance(term, Sized):
            return self.store("sized", term.name, term.size or ())
        if isinstance(term, Instance):
            return self.store("instance", term.name, tuple(size or () for size in term.sizes))
        if isinstance(term, Var):
            return self.store("variable", self.variable_name(term))
        if type(term) is Num:
            return self._numeral(term)
        if term is STAR:
            return self.store("star")
        raise ValueError("no declaration or rule holds the sort `Kind`")

    def _binder(self, binder: Binder, scope: _Scope | None, depth: int, value: Term | None) -> int:
        domain = self._add(binder.domain, scope, depth)
        body = self._add(binder.body, _Scope(scope, depth + 1, value), depth + 1)
        return self.store("forall" if type(binder) is Pi else "fun", domain, body)

    def _bound(self, index: int, scope: _Scope | None, depth: int) -> int:
        while scope is not None and index:
            scope, index = scope.outer, index - 1
        if scope is None:
            raise ValueError("a bound variable stands outside its binder")
        if scope.value is not None:
            return self._add(scope.value, scope.outer, depth)
        return self.store("bound", depth - scope.depth)

    def _numeral(self, number: Num) -> int:
        require_writable(number)
        succ = self.index(number.succ)
        smaller = self._numerals.setdefault((number.zero.name, number.succ.name), [self.index(number.zero)])
        while len(smaller) <= number.value:
            smaller.append(self.store("app", succ, smaller[-1]))
        return smaller[number.value]


def require_writable(number: Num) -> None:
    if number.value > LARGEST_NUMERAL:
        raise Refusal(
            Code.LIMIT, f"a numeral above {LARGEST_NUMERAL:,} is too large to write out for the second checker"
        )


def with_arrays(value: object) -> object:
    return [with_arrays(item) for item in value] if isinstance(value, tuple) else value
