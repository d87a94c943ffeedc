"""Which implicit arguments a reader can infer again, judged from the type of the head alone.

One is inferable if it occurs rigidly in the type of an explicit argument that shows its own type, or in the result
type where the expected type is known. Sets of arguments are bit masks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import instantiate
from cacrepl.kernel.terms import Binder, Bound, Lam, Pi, Style, Sym, Term, Var, apply, spine

_UNFOLDINGS = 40  # the printer also meets ill-typed terms, whose types need not have a normal form
_RIGID_SEARCH = 2000

Plan = list[tuple[int, bool]]
"""The arguments to write, each with whether its expected type will be known."""


@dataclass(frozen=True, slots=True)
class Telescope:
    """The products that a type begins with, where at least one is implicit."""

    implicit: int
    domains: tuple[Term, ...]
    gives: tuple[int, ...]  # for each argument, the implicit ones that its type determines
    result_gives: tuple[int, ...]  # those determined by the type that is left after so many arguments

    def missing(self, count: int, known: bool) -> int:
        """The implicit ones among `count` arguments that only the other arguments can tell."""
        given = self.result_gives[count] if known and count <= len(self.domains) else 0
        return self.implicit & (1 << count) - 1 & ~given

    def plan(self, args: Sequence[Term], known: bool, shows_type: Callable[[Term], bool], free: int = 0) -> Plan | None:
        """None where `@` is needed. The arguments in `free` may be hidden whatever they are."""
        count, size = len(args), len(self.domains)
        if self.implicit >> count & 1:  # the reader would supply one more
            return None
        plan = [(index, True) for index in range(count) if not self.implicit >> index & 1]
        missing = self.missing(count, known) & ~free
        if not missing:
            return plan
        # Any argument can be made to show its type, at the price of an `@` inside it: those come last.
        for willing in (True, False):
            for place, (index, _) in enumerate(plan):
                if index < size and self.gives[index] & missing and (not willing or shows_type(args[index])):
                    missing &= ~self.gives[index]
                    plan[place] = index, False
        return None if missing else plan


class Telescopes:
    def __init__(self, signature: Signature) -> None:
        self._signature = signature
        self._known: dict[int, tuple[Term, int, Telescope | None]] = {}  # holding the type keeps its id taken

    def of(self, type_: Term) -> Telescope | None:
        return self._entry(type_)[2]

    def arity(self, type_: Term) -> int:
        """How many products it shows without any rule."""
        return self._entry(type_)[1]

    def _entry(self, type_: Term) -> tuple[Term, int, Telescope | None]:
        known = self._known.get(id(type_))
        if known is None:
            products, rest = self._products(type_)
            known = self._known[id(type_)] = type_, len(products), self._analyse(products, rest)
        return known

    def _products(self, type_: Term) -> tuple[list[Pi], Term]:
        products: list[Pi] = []
        rest, fuel = type_, _UNFOLDINGS
        while True:
            if type(rest) is not Pi and fuel:
                rest, fuel = self.unfolded(rest), fuel - 1
            if type(rest) is not Pi:
                break
            products.append(rest)
            rest = rest.body
        return products, rest

    def _analyse(self, products: list[Pi], rest: Term) -> Telescope | None:
        implicit = sum([1 << index for index, product in enumerate(products) if product.style is Style.IMPLICIT])
        if not implicit:
            return None
        domains = tuple([product.domain for product in products])
        return Telescope(
            implicit,
            domains,
            tuple([self._rigid(domain, index) & implicit for index, domain in enumerate(domains)]),
            tuple([self._rigid(left, index) & implicit for index, left in enumerate([*products, rest])]),
        )

    def unfolded(self, term: Term) -> Term:
        for _ in range(_UNFOLDINGS):
            head, args = spine(term)
            if type(head) is Lam and args:
                term = apply(instantiate(head.body, args[:1]), args[1:])
            elif type(head) is Sym and (declared := self._signature.get(head.name)) and declared.body is not None:
                term = apply(declared.body, args)
            elif isinstance(head, Var) and head.value is not None:
                term = apply(head.value, args)
            else:
                break
        return term

    def _rigid(self, type_: Term, count: int) -> int:
        """Those of the `count` arguments before `type_` that unifying it with a known type would find."""
        found = 0
        pending = [(type_, 0)]
        for _ in range(_RIGID_SEARCH):
            if not pending:
                break
            part, depth = pending.pop()
            if part.loose <= depth:
                continue
            part = self.unfolded(part)
            head, args = spine(part)
            if isinstance(part, Binder):
                pending += (part.body, depth + 1), (part.domain, depth)
            elif type(head) is Bound and depth <= head.index < depth + count:
                if len({arg.index for arg in args if type(arg) is Bound and arg.index < depth}) == len(args):
                    found |= 1 << count - 1 - (head.index - depth)
            elif type(head) is not Lam and not (type(head) is Sym and self._signature.rules(head.name)):
                pending += [(arg, depth) for arg in args]
        return found
