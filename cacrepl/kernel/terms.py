"""Core terms, in the locally nameless style.

A bound variable is a de Bruijn index and a free one is a `Var` that carries its type. Terms are immutable
and may share subterms. `==` is α-equality: it ignores names, binder styles and how a numeral is held.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from itertools import count

_DIGEST_MASK = (1 << 60) - 1
_serials = count(1)


class Term:
    """The summary fields let a traversal skip the subterms it cannot change."""

    __slots__ = ("digest", "holes", "loose", "newest")

    digest: int  # equal for α-equal terms
    holes: bool  # whether an elaborator's placeholder occurs
    loose: int  # how many enclosing binders the term needs
    newest: int  # the greatest serial of a free variable, 0 if there is none

    def _leaf(self, digest: int, loose: int = 0, newest: int = 0) -> None:
        self.digest = digest & _DIGEST_MASK
        self.holes = False
        self.loose = loose
        self.newest = newest

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Term) and self.digest == other.digest and _same(self, other))

    def __hash__(self) -> int:
        return self.digest

    def __repr__(self) -> str:
        return _sketch(self, 8)


class Sort(Term):
    """Only `STAR` and `KIND` exist, so sorts are compared with `is`."""

    __slots__ = __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        self._leaf(hash(("sort", name)))
        self.name = name


STAR = Sort("*")
KIND = Sort("Kind")


class Bound(Term):
    __slots__ = __match_args__ = ("index",)

    def __init__(self, index: int) -> None:
        self._leaf(hash((index, 1)), loose=index + 1)
        self.index = index


class Var(Term):
    """A free variable, equal only to itself. One bound by `let` has a `value` and unfolds to it."""

    __slots__ = ("name", "type", "value")
    __match_args__ = ("name",)

    def __init__(self, name: str, type: Term, value: Term | None = None) -> None:
        serial = next(_serials)
        self._leaf(hash((serial, 2)), newest=serial)
        self.name = name
        self.type = type
        self.value = value


class Sym(Term):
    """A symbol of the signature."""

    __slots__ = __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        self._leaf(hash(name))
        self.name = name


class Num(Term):
    """The constructor `succ` applied `value` times to the constructor `zero`. See `numerals`."""

    __slots__ = ("succ", "value", "zero")
    __match_args__ = ("value", "zero", "succ")

    def __init__(self, value: int, zero: Sym, succ: Sym) -> None:
        if type(value) is not int or value < 1 or type(zero) is not Sym or type(succ) is not Sym:
            raise ValueError("a numeral is spelt by a positive number and two symbols")
        self._leaf(zero.digest + (value & _DIGEST_MASK) * succ.digest)
        self.value = value
        self.zero = zero
        self.succ = succ


class App(Term):
    """Build it with `apply`. An application has one spelling: `head` is not one, and `args` is not empty."""

    __slots__ = ("args", "head")
    __match_args__ = ("head", "args")

    def __init__(self, head: Term, args: tuple[Term, ...]) -> None:
        if type(head) is App or not args:
            raise ValueError("an application is spelt flat")
        digest, holes, loose, newest = head.digest, head.holes, head.loose, head.newest
        for arg in args:
            digest = digest * 1000003 + arg.digest & _DIGEST_MASK
            if arg.holes:
                holes = True
            if arg.loose > loose:
                loose = arg.loose
            if arg.newest > newest:
                newest = arg.newest
        # Additive for one argument, so that a numeral and its expansion agree.
        self.digest = head.digest + args[0].digest & _DIGEST_MASK if len(args) == 1 else hash((digest,)) & _DIGEST_MASK
        self.holes = holes
        self.loose = loose
        self.newest = newest
        self.head = head
        self.args = args


class Style(Enum):
    """How a binder was written. `let x : A := t in u` is a `LET` abstraction applied to `t`."""

    EXPLICIT = "explicit"
    IMPLICIT = "implicit"
    LET = "let"


class Binder(Term):
    __slots__ = ("body", "domain", "name", "style")
    __match_args__ = ("name", "domain", "body")

    def __init__(self, name: str, domain: Term, body: Term, style: Style = Style.EXPLICIT) -> None:
        if type(self) is not Pi and type(self) is not Lam:
            raise ValueError("a binder is spelt as an abstraction or a product")
        self.digest = hash((domain.digest, body.digest, type(self) is Pi)) & _DIGEST_MASK
        self.holes = domain.holes or body.holes
        self.loose = domain.loose if domain.loose >= body.loose else body.loose - 1
        self.newest = domain.newest if domain.newest > body.newest else body.newest
        self.name = name
        self.domain = domain
        self.body = body
        self.style = style

    def rebuilt(self, domain: Term, body: Term) -> Binder:
        if domain is self.domain and body is self.body:
            return self
        return type(self)(self.name, domain, body, self.style)


class Lam(Binder):
    __slots__ = ()


class Pi(Binder):
    __slots__ = ()


def apply(head: Term, args: Sequence[Term]) -> Term:
    if not args:
        return head
    if type(head) is App:
        return App(head.head, (*head.args, *args))
    return App(head, tuple(args))


def numeral(value: int, zero: Sym, succ: Sym) -> Term:
    """For two constructors only; `numerals.numeral_term` takes any symbols."""
    return Num(value, zero, succ) if value > 0 else zero


def arrow(domain: Term, codomain: Term) -> Pi:
    """The product whose locally closed codomain ignores its argument."""
    return Pi("_", domain, codomain)


def spine(term: Term) -> tuple[Term, tuple[Term, ...]]:
    """The head and the arguments. A numeral shows one `succ`."""
    if type(term) is App:
        return term.head, term.args
    if type(term) is Num:
        return term.succ, (numeral(term.value - 1, term.zero, term.succ),)
    return term, ()


def head_name(term: Term) -> str | None:
    """The name of the symbol at the head, if it is a symbol."""
    head = spine(term)[0]
    return head.name if type(head) is Sym else None


def is_kind(term: Term) -> bool:
    """Whether `term` is a type of predicates. No kind can be named or computed, so its shape tells."""
    while type(term) is Pi:
        term = term.body
    return term is STAR


def _same(left: Term, right: Term) -> bool:
    if type(left) is Sym:  # by far the most frequent question
        return type(right) is Sym and left.name == right.name
    pending = [(left, right)]
    seen: dict[tuple[int, int], tuple[Term, Term]] = {}  # holds the terms, so that their ids stay taken
    while pending:
        a, b = pair = pending.pop()
        if a is b:
            continue
        if a.digest != b.digest:
            return False
        if type(a) is Sym:
            if type(b) is not Sym or a.name != b.name:
                return False
        elif type(a) is Bound:
            if type(b) is not Bound or a.index != b.index:
                return False
        elif type(a) is Num and type(b) is Num:
            if (a.value, a.zero.name, a.succ.name) != (b.value, b.zero.name, b.succ.name):
                return False
        elif seen.setdefault((id(a), id(b)), pair) is not pair:
            continue
        elif isinstance(a, Binder):
            if not isinstance(b, type(a)):
                return False
            pending += (a.domain, b.domain), (a.body, b.body)
        else:
            (head_a, args_a), (head_b, args_b) = spine(a), spine(b)
            if not args_a or len(args_a) != len(args_b):
                return False
            pending.append((head_a, head_b))
            pending += zip(args_a, args_b, strict=True)
    return True


def _sketch(term: Term, depth: int) -> str:
    """A shallow picture for debuggers; users see `render`."""
    match term:
        case Sort(name) | Var(name) | Sym(name):
            return name
        case Bound(index):
            return f"#{index}"
        case Num(value):
            return str(value) if value.bit_length() < 256 else "<numeral>"
        case App(head, args) if depth:
            return "(" + " ".join([_sketch(part, depth - 1) for part in (head, *args)]) + ")"
        case Binder(name, domain, body) if depth:
            sign = "Π" if type(term) is Pi else "λ"
            return f"({sign}{name}:{_sketch(domain, depth - 1)}. {_sketch(body, depth - 1)})"
    return "…"
