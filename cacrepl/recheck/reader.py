"""Reads a certificate (docs/recheck.md), believing nothing: whatever is not of the stated form is refused."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from cacrepl.recheck.calculus.terms import (
    STAR,
    Abstraction,
    Bound,
    Product,
    Rule,
    Symbol,
    Term,
    Variable,
    apply,
    build,
    head_of,
)
from cacrepl.recheck.first_order import certificate as proofs
from cacrepl.recheck.verdict import Refused

FORMAT, VERSION = "cacrepl certificate", 1
ROLES = {"symbol", "recursor", "axiom", "inductive", "constructor", "definition", "theorem"}
WAIVERS = {"termination", "confluence", "positivity"}


class Either:
    def __init__(self, *shapes: object) -> None:
        self.shapes = shapes


# A shape is a type, a set of the values allowed, a tuple or dict of shapes, or a list of one shape that repeats.
# `object` stands for a part that is read later.
STEPS: dict[str, tuple[type[proofs.Step], tuple[object, ...]]] = {
    "projection": (proofs.Projection, ([(str, int)],)),
    "size_change": (proofs.SizeChange, ()),
    "interpretation": (proofs.Interpretation, (set(range(1, 9)), [(str, [[[int]]])])),
    "path_order": (proofs.PathOrder, ([(str, int)], [(str, Either(int, [int]))])),
    "narrowing": (proofs.Narrowing, ([(object, object)],)),
    "instantiation": (proofs.Instantiation, ()),
    "specialisation": (proofs.Specialisation, ([(str, [Either(str, {None})])],)),
}
_NUMBER_OR_NULL = Either(int, {None})
_CERTIFICATE = {
    "format": {FORMAT},
    "version": {VERSION},
    "terms": [[Either(int, str)]],
    "declarations": [
        {
            "name": str,
            "role": ROLES,
            "type": int,
            "body": _NUMBER_OR_NULL,
            "block": _NUMBER_OR_NULL,
            "trusted": [WAIVERS],
        }
    ],
    "rules": [{"left": int, "context": [(str, int)], "forced": [(str, int)], "right": int}],
    "first_order": [{"group": [str], "uncurried": Either(str, {None}), "steps": [[object]]}],
    "sizes": [object],
}


@dataclass
class Development:
    symbols: list[Symbol]
    proofs: list[tuple[tuple[str, ...], proofs.Certificate]]


def _malformed(reason: str) -> Refused:
    return Refused("syntax", f"the certificate is malformed: {reason}")


def parse(text: bytes) -> object:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key is repeated")
        return dict(pairs)

    try:
        return json.loads(text.decode("utf-8"), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise _malformed(f"it cannot be read as JSON ({error})") from None


def _shaped(value: Any, shape: Any, where: str) -> Any:
    """The value, with tuples for its arrays, if it has the shape."""
    is_array = isinstance(value, list | tuple)
    if shape is object or type(value) is shape:
        return value
    if isinstance(shape, set) and (value is None or type(value) in (int, str)) and value in shape:
        return value
    if isinstance(shape, list) and is_array:
        return tuple([_shaped(item, shape[0], where) for item in value])
    if isinstance(shape, tuple) and is_array and len(value) == len(shape):
        return tuple([_shaped(item, part, where) for item, part in zip(value, shape, strict=True)])
    if isinstance(shape, dict) and isinstance(value, dict) and value.keys() == shape.keys():
        return {key: _shaped(value[key], part, f"`{key}`") for key, part in shape.items()}
    if isinstance(shape, Either):
        first, second = shape.shapes
        return value if type(value) is first else _shaped(value, second, where)
    raise _malformed(f"{where} does not have the form of version {VERSION}")


def read(certificate: object) -> Development:
    fields = _shaped(certificate, _CERTIFICATE, "the whole")
    declarations = fields["declarations"]
    symbols = {one["name"]: Symbol(one["name"], one["role"], one["block"], one["trusted"]) for one in declarations}
    if len(symbols) < len(declarations):
        raise Refused("scope", "two declarations have one name")
    table = _Table(symbols, fields["terms"])
    for symbol, declaration in zip(symbols.values(), declarations, strict=True):
        symbol.type = table.closed(declaration["type"])
        symbol.body = None if declaration["body"] is None else table.closed(declaration["body"])
        if symbol.role != "theorem" and (symbol.body is not None) != (symbol.role == "definition"):
            raise _malformed(f"the role of `{symbol.name}` does not go with its body")
        if symbol.role != "symbol" and (symbol.block is not None) != (symbol.role in ("inductive", "constructor")):
            raise _malformed(f"the role of `{symbol.name}` does not go with its block")
    for entry in fields["rules"]:
        left, right = table.closed(entry["left"]), table.closed(entry["right"])
        head = head_of(left)
        if not isinstance(head, Symbol):
            raise Refused("pattern", "a left side does not start with a symbol")
        head.rules.append(Rule(head, left, right, table.bindings(entry["context"]), table.bindings(entry["forced"])))
    return Development(list(symbols.values()), [(entry["group"], _proof(entry)) for entry in fields["first_order"]])


class _Table:
    def __init__(self, symbols: dict[str, Symbol], entries: tuple[tuple[int | str, ...], ...]) -> None:
        self._symbols = symbols
        self._terms: list[Term] = []
        for entry in entries:
            self._terms.append(self._term(entry))

    def _term(self, entry: tuple[int | str, ...]) -> Term:
        match entry:
            case ["star"]:
                return STAR
            case ["symbol", str(name)]:
                if name not in self._symbols:
                    raise Refused("scope", f"`{name}` is not declared")
                return self._symbols[name]
            case ["variable", str(name)]:
                return build(Variable, name)
            case ["bound", int(index)] if index >= 0:
                return build(Bound, index)
            case ["app", function, *arguments] if arguments:
                return apply(self._earlier(function), [self._earlier(argument) for argument in arguments])
            case ["fun" | "forall" as tag, domain, body]:
                return build(Abstraction if tag == "fun" else Product, self._earlier(domain), self._earlier(body))
        raise _malformed(f"entry {len(self._terms)} of the table is not a term")

    def _earlier(self, index: int | str) -> Term:
        if isinstance(index, str) or not 0 <= index < len(self._terms):
            raise _malformed("an index is not that of an earlier entry of the table")
        return self._terms[index]

    def closed(self, index: int) -> Term:
        if self._earlier(index).loose:
            raise _malformed(f"entry {index} of the table has a bound variable without a binder")
        return self._earlier(index)

    def bindings(self, pairs: tuple[tuple[str, int], ...]) -> dict[Term, Term]:
        if len(dict(pairs)) < len(pairs):
            raise _malformed("a variable is twice in Γ or in ρ")
        return {build(Variable, name): self.closed(index) for name, index in pairs}


def _proof(entry: dict[str, Any]) -> proofs.Certificate:
    steps = []
    for step in entry["steps"]:
        form, shape = STEPS[_shaped(step[:1], (set(STEPS),), "`steps`")[0]]
        steps.append(form(*_with_tuples(_shaped(step[1:], shape, "`steps`"))))
    return proofs.Certificate(tuple(steps), entry["uncurried"])


def _with_tuples(value: Any) -> Any:
    """The pairs of a narrowing are only compared with real ones, so they need no other check."""
    return tuple([_with_tuples(item) for item in value]) if isinstance(value, list | tuple) else value
