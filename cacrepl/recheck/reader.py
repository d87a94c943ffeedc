"""Reads a certificate (docs/recheck.md), believing nothing: whatever is not of the stated form is refused."""

import json
from typing import Any

from .calculus import terms
from .calculus.terms import Rule, Symbol, Term, Variable, build
from .first_order import certificate as proofs
from .sizes.evidence import Claimed, Instance, RightSide, SizeProof, capped, sized
from .verdict import Refused, Unfinished

# A shape is a type, a set of the values allowed, a tuple or dict of shapes, or a list of one shape that repeats.
# A list of two shapes is a choice: the type that comes first, or else the other. `object` is read later.
_NATURAL = range(1 << 62)
_MAYBE_INT, _MAYBE_STR = [int, {None}], [str, {None}]
_SIZE = [(_MAYBE_INT, _NATURAL, _NATURAL)]
_ROLES = {"symbol", "recursor", "axiom", "inductive", "constructor", "definition", "theorem"}
_WAIVERS = [{"termination", "confluence", "positivity"}]
_DECLARATION = {"name": str, "role": _ROLES, "type": int, "body": _MAYBE_INT, "block": _MAYBE_INT, "trusted": _WAIVERS}
_RIGHT_SIDE = {"rule": _NATURAL, "unfold": [str], "right": int, "repeats": [(str, _NATURAL)]}
_CLAIM = [{"name": str, "constants": [_NATURAL], "type": int, "rules": [_RIGHT_SIDE]}]
_CERTIFICATE = {
    "format": {"cacrepl certificate"},
    "version": {1},
    "terms": [[object]],
    "declarations": [_DECLARATION],
    "rules": [{"left": int, "context": [(str, int)], "forced": [(str, int)], "right": int}],
    "first_order": [{"group": [str], "uncurried": _MAYBE_STR, "steps": [[object]]}],
    "sizes": [{"counting": {"deep", "direct", "recursor"}, "layers": [(str, [int])], "claims": [_CLAIM]}],
}
STEPS: dict[str, tuple[type[proofs.Step], tuple[object, ...]]] = {
    "projection": (proofs.Projection, ([(str, int)],)),
    "size_change": (proofs.SizeChange, ()),
    "interpretation": (proofs.Interpretation, (range(1, 9), [(str, [[[int]]])])),
    "path_order": (proofs.PathOrder, ([(str, int)], [(str, [int, [int]])])),
    "narrowing": (proofs.Narrowing, ([(object, object)],)),  # the pairs are only compared with real ones
    "instantiation": (proofs.Instantiation, ()),
    "specialisation": (proofs.Specialisation, ([(str, [_MAYBE_STR])],)),
}


def _malformed(reason: str) -> Refused:
    return Refused("syntax", f"the certificate is malformed: {reason}")


def _without_repeats(pairs: Any) -> dict[Any, Any]:
    if len(dict(pairs)) < len(pairs):
        raise _malformed("a key or a name is repeated")
    return dict(pairs)


def parse(text: bytes) -> object:
    try:
        return json.loads(text.decode("utf-8"), object_pairs_hook=_without_repeats)
    except RecursionError:
        raise Unfinished("the JSON is nested too deeply for this Python") from None
    except ValueError as error:
        raise _malformed(f"it cannot be read as JSON ({error})") from None


def _shaped(value: Any, shape: Any, where: str) -> Any:
    """The value, with tuples for its arrays, if it has the shape."""
    is_array = isinstance(value, list | tuple)
    if shape is object:
        return _shaped(value, [object], where) if is_array else value
    is_member = isinstance(shape, set) and (value is None or type(value) in (int, str)) and value in shape
    if type(value) is shape or is_member or (isinstance(shape, range) and type(value) is int and value in shape):
        return value
    if isinstance(shape, list) and len(shape) == 2:
        return value if type(value) is shape[0] else _shaped(value, shape[1], where)
    if isinstance(shape, list) and is_array:
        return tuple([_shaped(item, shape[0], where) for item in value])
    if isinstance(shape, tuple) and is_array and len(value) == len(shape):
        return tuple([_shaped(item, part, where) for item, part in zip(value, shape, strict=True)])
    if isinstance(shape, dict) and isinstance(value, dict) and value.keys() == shape.keys():
        return {key: _shaped(value[key], part, f"`{key}`") for key, part in shape.items()}
    raise _malformed(f"{where} does not have the form of version 1")


class Development:
    def __init__(self, certificate: object) -> None:
        fields = _shaped(certificate, _CERTIFICATE, "the whole")
        declarations = _without_repeats([(entry["name"], entry) for entry in fields["declarations"]]).values()
        blocks: dict[int | None, list[Symbol]] = {one["block"]: [] for one in declarations}
        self.symbols = [Symbol(one["name"], one["role"], blocks[one["block"]], one["trusted"]) for one in declarations]
        self._by_name = {symbol.name: symbol for symbol in self.symbols}
        self._terms: list[Term] = []
        for entry in fields["terms"]:
            self._terms.append(self._term(entry))
        for symbol, declaration in zip(self.symbols, declarations, strict=True):
            blocks[declaration["block"]] += [] if declaration["block"] is None else [symbol]
            self._fill_in(symbol, declaration)
        self._rules = [self._rule(entry) for entry in fields["rules"]]
        self.first_order_proofs = [(entry["group"], _first_order_proof(entry)) for entry in fields["first_order"]]
        by_sizes = [self._size_proof(entry) for entry in fields["sizes"] if entry["claims"]]
        self.size_proofs = {frozenset(proof.claims[-1]): proof for proof in by_sizes}  # by group, which is C1

    def _symbol(self, name: str) -> Symbol:
        if name not in self._by_name:
            raise Refused("scope", f"`{name}` is not declared")
        return self._by_name[name]

    def _earlier(self, index: object) -> Term:
        if type(index) is not int or not 0 <= index < len(self._terms):
            raise _malformed("an index into `terms` is not that of an earlier entry")
        return self._terms[index]

    def _closed(self, index: int) -> Term:
        if self._earlier(index).loose:
            raise _malformed(f"term {index} has a bound variable without a binder")
        return self._earlier(index)

    def _term(self, entry: tuple[Any, ...]) -> Term:
        match entry:
            case ["star"]:
                return terms.STAR
            case ["symbol", str(name)]:
                return self._symbol(name)
            case ["variable", str(name)]:
                return build(Variable, name)
            case ["bound", index]:
                return build(terms.Bound, _shaped(index, _NATURAL, "a bound variable"))
            case ["app", function, *arguments] if arguments:
                return terms.apply(self._earlier(function), [self._earlier(argument) for argument in arguments])
            case ["fun" | "forall" as tag, domain, body]:
                form = terms.Abstraction if tag == "fun" else terms.Product
                return build(form, self._earlier(domain), self._earlier(body))
            case ["sized", str(name), size]:
                return sized(self._symbol(name), frozenset(_shaped(size, _SIZE, "a size")))
            case ["capped", type_, size]:
                return capped(self._earlier(type_), frozenset(_shaped(size, _SIZE, "a size")))
            case ["instance", str(name), sizes]:
                return build(Instance, self._symbol(name), *map(frozenset, _shaped(sizes, [_SIZE], "a size")))
        raise _malformed(f"entry {len(self._terms)} of `terms` is not a term")

    def _fill_in(self, symbol: Symbol, declaration: dict[str, Any]) -> None:
        symbol.type = self._closed(declaration["type"])
        symbol.body = None if declaration["body"] is None else self._closed(declaration["body"])
        if symbol.role != "theorem" and (symbol.body is not None) != (symbol.role == "definition"):
            raise _malformed(f"the role of `{symbol.name}` does not go with its body")
        if symbol.role != "symbol" and bool(symbol.block) != (symbol.role in ("inductive", "constructor")):
            raise _malformed(f"the role of `{symbol.name}` does not go with its block")

    def _rule(self, entry: dict[str, Any]) -> Rule:
        left = self._closed(entry["left"])
        head, patterns = terms.spine(left)
        if not isinstance(head, Symbol):
            raise Refused("pattern", "a left side does not start with a symbol")
        context = _without_repeats([(build(Variable, name), self._closed(at)) for name, at in entry["context"]])
        forced = _without_repeats([(build(Variable, name), self._closed(at)) for name, at in entry["forced"]])
        head.rules.append(Rule(head, patterns, left, self._closed(entry["right"]), context, forced))
        return head.rules[-1]

    def _size_proof(self, entry: dict[str, Any]) -> SizeProof:
        claims = [{self._symbol(one["name"]): self._claimed(one) for one in claim} for claim in entry["claims"]]
        return SizeProof(entry["counting"], {self._symbol(name): taking for name, taking in entry["layers"]}, claims)

    def _claimed(self, entry: dict[str, Any]) -> Claimed:
        right_sides = {}
        for side in entry["rules"]:
            rule = self._rules[_shaped(side["rule"], range(len(self._rules)), "an index into `rules`")]
            repeats = {build(Variable, name): occurrence for name, occurrence in side["repeats"]}
            right_sides[rule] = RightSide(set(map(self._symbol, side["unfold"])), self._closed(side["right"]), repeats)
        return Claimed(entry["constants"], self._closed(entry["type"]), right_sides)


def _first_order_proof(entry: dict[str, Any]) -> proofs.Certificate:
    steps = []
    for step in entry["steps"]:
        form, shape = STEPS[_shaped(step[:1], (set(STEPS),), "`steps`")[0]]
        steps.append(form(*_shaped(step[1:], shape, "`steps`")))
    return proofs.Certificate(tuple(steps), entry["uncurried"])
