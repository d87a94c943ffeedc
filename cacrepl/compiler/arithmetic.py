"""Recognises, by the shape of its rules, a symbol that does arithmetic on numerals.

A formula is given only where some of the symbol's rules, by induction on the numerals, rewrite each call on numerals
to the formula's result. So using it is rewriting, whatever other rules the symbol has.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.values import Family, tag_of
from cacrepl.kernel.stepper import root_redexes
from cacrepl.kernel.terms import App, Num, Pi, Sym, Term, Var, spine

_SMALL = 1 << 30


class Meaning(Enum):
    PREDECESSOR = auto()
    SUM = auto()
    PRODUCT = auto()
    POWER = auto()
    OTHER = auto()


class Operation(NamedTuple):
    """`formula` is Python source, with `{0}` and `{1}` for the operands and `{2}` onwards for the `constants`."""

    meaning: Meaning
    family: Family
    formula: str
    constants: tuple[Term, ...] = ()  # if there are none, the result is a number
    cheap_if: str | None = "True"  # when it costs so little that it need not be put off


class Recogniser:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._found: dict[str, Operation | None] = {}

    def operation(self, symbol: Sym, arity: int) -> Operation | None:
        if symbol.name not in self._found:
            self._found[symbol.name] = None  # while its own rules are examined
            self._found[symbol.name] = self._recognise(symbol)
        return self._found[symbol.name] if arity == len(self._domains(symbol)) else None

    def _domains(self, symbol: Sym) -> list[Term]:
        domains, rest = [], self._machine.signature[symbol.name].type
        while type(rest) is Pi:
            domains.append(rest.domain)
            rest = rest.body
        return domains

    def _recognise(self, symbol: Sym) -> Operation | None:
        domains = self._domains(symbol)
        if len(domains) not in (1, 2) or type(domains[0]) is not Sym or domains[0] != domains[-1]:
            return None
        found = self._machine.counting(domains[0])
        if found is None or type(zero := self._machine.symbol(found[0])) is not int:
            return None
        shapes = _Shapes(self, self._machine, symbol, self._machine.families[tag_of(zero)], domains[0])
        return shapes.unary() if len(domains) == 1 else shapes.on_one(0) or shapes.on_one(1) or shapes.on_both()


class _Shapes:
    """Tries one symbol on `0` and `succ x`."""

    def __init__(self, recogniser: Recogniser, machine: Machine, symbol: Sym, family: Family, carrier: Term) -> None:
        self._recogniser = recogniser
        self._signature = machine.signature
        self._symbol = symbol
        self._family = family
        self._x, self._y = Var("x", carrier), Var("y", carrier)

    def unary(self) -> Operation | None:
        x, zero = self._x, self._family.zero
        if zero in self._reducts(zero) and x in self._reducts(self._succ(x)):
            return Operation(Meaning.PREDECESSOR, self._family, "({0} - 1 if {0} else 0)")
        return None

    def on_one(self, driver: int) -> Operation | None:
        """Recursion on the argument `driver` alone."""
        x, y, family = self._x, self._y, self._family

        def args(driving: Term, other: Term) -> tuple[Term, Term]:
            return (other, driving) if driver else (driving, other)

        def call(driving: Term, other: Term) -> Term:
            return App(self._symbol, args(driving, other))

        n, m = f"{{{driver}}}", f"{{{1 - driver}}}"
        bases, smaller = self._reducts(*args(family.zero, y)), call(x, y)
        for step in self._reducts(*args(self._succ(x), y)):
            if y in bases and step in (self._succ(smaller), call(x, self._succ(y)), self._succ(call(y, x))):
                return Operation(Meaning.SUM, family, "({0} + {1})")
            if family.zero in bases and self._is(Meaning.SUM, step, smaller, y):
                cheap = f"{{0}} < {_SMALL} > {{1}}"
                formula = f"({{0}} * {{1}} if {cheap} else multiply({{0}}, {{1}}))"
                return Operation(Meaning.PRODUCT, family, formula, cheap_if=cheap)
            if self._succ(family.zero) in bases and self._is(Meaning.PRODUCT, step, smaller, y):
                return Operation(Meaning.POWER, family, f"power({m}, {n})", cheap_if=None)
            passed = [arg for arg in spine(step)[1] if step == call(x, arg)]
            if y in bases and (
                self._is(Meaning.PREDECESSOR, step, smaller)
                or any(self._is(Meaning.PREDECESSOR, arg, y) for arg in passed)
            ):
                return Operation(Meaning.OTHER, family, f"({m} - {n} if {m} > {n} else 0)")
        return None

    def on_both(self) -> Operation | None:
        """Recursion on both arguments at once, as in comparisons, subtraction, `min` and `max`."""
        x, y, zero = self._x, self._y, self._family.zero
        smaller, steps = App(self._symbol, (x, y)), self._reducts(self._succ(x), self._succ(y))
        counts = self._succ(smaller) in steps
        edges = self._reducts(zero, self._succ(x)), self._reducts(zero, zero), self._reducts(self._succ(x), zero)
        if not (counts or smaller in steps) or not all(edges):
            return None
        below, level, above = ends = tuple([edge[0] for edge in edges])
        numbers = [self._number(below, "{1} - {0}"), self._number(level, ""), self._number(above, "{0} - {1}")]
        if all(numbers):
            results = [f"{{{side}}} + " * counts + number for side, number in zip((0, 0, 1), numbers, strict=True)]
            return Operation(Meaning.OTHER, self._family, _by_order(*results))
        if counts or not all(type(end) is Sym and self._signature.is_constant(end.name) for end in ends):
            return None
        return Operation(Meaning.OTHER, self._family, _by_order(*[f"{{{2 + ends.index(end)}}}" for end in ends]), ends)

    def _number(self, term: Term, difference: str) -> str:
        """Source for `term`, where `succ x` is `difference`; empty unless it is successors of `x` or of zero."""
        added = 0
        while type(term) is App and term.head == self._family.succ:
            term, added = term.args[0], added + 1
        if type(term) is Num and (term.zero, term.succ) == (self._family.zero, self._family.succ):
            added, term = added + term.value, term.zero
        if term is self._x:
            return difference if added == 1 else f"{difference} + {added - 1}"
        return str(added) if term == self._family.zero and added < _SMALL else ""

    def _is(self, meaning: Meaning, term: Term, *operands: Term) -> bool:
        """Whether `term` is that operation on the operands, in either order."""
        head, args = spine(term)
        if type(head) is not Sym or args not in (operands, operands[::-1]):
            return False
        operation = self._recogniser.operation(head, len(args))
        return operation is not None and operation.meaning is meaning and operation.family is self._family

    def _reducts(self, *args: Term) -> list[Term]:
        return [redex.reduct for redex in root_redexes(self._signature, App(self._symbol, args))]

    def _succ(self, term: Term) -> Term:
        return App(self._family.succ, (term,))


def _by_order(below: str, level: str, above: str) -> str:
    if below == level:
        return f"({below} if {{0}} <= {{1}} else {above})"
    if level == above:
        return f"({below} if {{0}} < {{1}} else {above})"
    if below == above:
        return f"({level} if {{0}} == {{1}} else {above})"
    return f"({below} if {{0}} < {{1}} else {level} if {{0}} == {{1}} else {above})"
