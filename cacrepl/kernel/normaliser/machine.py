"""The interpreter: evaluates a term in a scope to a value, leaving arguments as thunks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat

from cacrepl.kernel.normaliser.comparison import equal
from cacrepl.kernel.normaliser.matching import Leaf, Switch, Tree, decision_trees
from cacrepl.kernel.normaliser.values import (
    MISAPPLIED,
    PRIMARY,
    TAGS,
    Code,
    Family,
    Head,
    Lazy,
    OutOfFuel,
    Scope,
    Thunk,
    Value,
    decode,
    done,
    look_up,
    tag_of,
)
from cacrepl.kernel.numerals import counting_symbols, is_compact
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import App, Binder, Bound, Lam, Num, Pi, Sym, Term, Var, spine


class Machine:
    """Raises `OutOfFuel` after `steps` steps, unless that is None.

    Where a method takes `full`, it says that the caller needs the whole normal form of the result, not just its head.
    """

    def __init__(self, signature: Signature, steps: int | None) -> None:
        self.signature = signature
        self.ticks: Iterator[None] = repeat(None) if steps is None else repeat(None, steps)
        self.families: dict[int, Family] = {}  # by tag
        self.keeps_names = True  # or may take one term for another that names its binders differently
        self.origins: dict[int, tuple[Thunk, Term, Scope]] | None = None  # what evaluated thunks were, if wanted
        self._symbols: dict[str, Lazy] = {}
        self._carriers: set[str] = set()  # the types whose family has been looked for
        self._unfolding: set[int] = set()  # the ids of the thunks for names that are being evaluated
        self._codes: dict[int, Code] = {}  # by id of the binder
        self._closed: dict[int, tuple[Term, Lazy]] = {}  # by id; holding the term keeps its id taken
        self._alike: dict[int, tuple[Term, Lazy]] = {}  # by digest

    def evaluate(
        self, term: Term | None, scope: Scope, value: Value = None, args: Sequence[Lazy] = (), full: bool = False
    ) -> Value:
        """The value of `term` in `scope`, or if `term` is None of `value`, applied to `args`."""
        pending = list(args)[::-1]
        for _ in self.ticks:
            if term is not None:
                if type(term) is App:
                    for arg in reversed(term.args):
                        pending.append(self.delay(arg, scope))
                    term = term.head
                if type(term) is Lam and pending:
                    scope, term = (pending.pop(), scope, {}), term.body
                    continue
                value, term = self._atom(term, scope), None
                if type(value) is list:
                    if id(value) in self._unfolding:  # a name that rewrites to itself loops, but takes no memory
                        term, scope = value[2], None
                        continue
                    value = self.force_in_full(value) if full and not pending else value[0](value)
            if not pending:
                return value
            if type(value) is int:
                value = self.families[tag_of(value)].spelt_out(value)
            tag = value[0]
            if type(tag) is Head:
                slots = list(value[1:])
                while True:
                    tag = tag.next or tag.longer()
                    slots.append(pending.pop())
                    if tag.tree or not pending:
                        break
                value = self._call_quickly(tag, slots, full and not pending) if tag.tree else None
                if value is None:
                    term, scope, value = self.rewrite(tag, slots)
            elif type(tag) is Code and type(tag.binder) is Lam:
                closure, value = value, self._apply_quickly(value, pending)
                if value is None:
                    term, scope = tag.binder, tag.scope(closure)
            else:
                return (*value, *pending[::-1]) if tag is MISAPPLIED else (MISAPPLIED, value, *pending[::-1])
        raise OutOfFuel

    def rewrite(self, head: Head, args: Sequence[Lazy]) -> tuple[Term | None, Scope, Value]:
        """The right side of a rule that applies, with its scope; or else the call as a value."""
        slots = list(args)
        leaf = self._select(head.tree, slots)
        if leaf is None:
            return None, None, head.family.successor(args[0]) if head.family else (head, *args)
        scope: Scope = None
        for slot in leaf.slots:
            scope = (slots[slot], scope, {})
        return leaf.body, scope, None

    def delay(self, term: Term, scope: Scope) -> Lazy:
        """A thunk for `term`, the same one each time."""
        if type(term) is Bound:
            return look_up(scope, term.index)
        if term.loose:
            thunk = scope[2].get(id(term))
            if thunk is None:
                thunk = scope[2][id(term)] = [self.resume, term, scope]
            return thunk
        if type(term) is Sym:
            return self.symbol(term)
        known = self._closed.get(id(term))
        if known is None:
            known = self._closed[id(term)] = term, self._delay_closed(term)
        return known[1]

    def symbol(self, symbol: Sym) -> Lazy:
        if symbol.name not in self._symbols:
            declaration = self.signature[symbol.name]
            if declaration.body is not None:
                self._symbols[symbol.name] = [self.unfold, symbol, declaration.body]
            else:
                self._find_family(declaration.type)
        if symbol.name not in self._symbols:
            head = self._head(symbol)
            self._symbols[symbol.name] = [self.unfold, symbol, head.tree.body] if type(head.tree) is Leaf else (head,)
        return self._symbols[symbol.name]

    def resume(self, thunk: Thunk, full: bool = False) -> Value:
        """The code of the thunk for a term in a scope."""
        _, term, scope = thunk
        if self.origins is not None:
            self.origins[id(thunk)] = thunk, term, scope
        value = self.evaluate(term, scope, None, (), full)
        thunk[:] = done, value
        return value

    def unfold(self, thunk: Thunk, full: bool = False) -> Value:
        """The code of the thunk for a name that stands for a term."""
        _, name, body = thunk
        if self.origins is not None:
            self.origins[id(thunk)] = thunk, name, None
        try:
            self._unfolding.add(id(thunk))
            value = self.evaluate(body, None, None, (), full)
        finally:
            self._unfolding.discard(id(thunk))
        thunk[:] = done, value
        return value

    def force_in_full(self, thunk: Thunk) -> Value:
        """Forces a thunk whose normal form is needed."""
        return thunk[0](thunk)

    def settle(self, value: Value) -> Value:
        """A successor whose normal form is needed, as an integer if the machine has a quick way to one."""
        return value

    def suspension(self, thunk: Thunk) -> tuple[Term, Scope]:
        """What a thunk that is not yet evaluated stands for."""
        return thunk[1], thunk[2]

    def counting(self, carrier: Sym) -> tuple[Sym, Sym] | None:
        """The zero and the successor of a type whose numerals are held as integers."""
        found = counting_symbols(self.signature, carrier)
        return found if found and is_compact(self.signature, *found) else None

    def _call_quickly(self, head: Head, args: list[Lazy], full: bool) -> Value | None:
        """The result of a call, if a subclass has a better way to it than the rules."""
        return None

    def _apply_quickly(self, closure: Value, pending: list[Lazy]) -> Value | None:
        """The same for an abstraction. It pops the arguments that it uses."""
        return None

    def _delay_closed(self, term: Term) -> Lazy:
        if isinstance(term, Var) and term.value is not None:
            return [self.unfold, term, term.value]
        if not isinstance(term, App | Binder | Num):
            return (Head(term, {}),)
        if (number := self._number(term)) is not None:
            return number
        other, thunk = self._alike.setdefault(term.digest, (term, [self.resume, term, None]))
        if other is term or (other == term and not (self.keeps_names and _has_binder(term))):
            return thunk
        return [self.resume, term, None]

    def _number(self, term: Term) -> int | None:
        """The integer for a closed term that is a numeral, held compactly or written out."""
        first = App(term.succ, (term.zero,)) if type(term) is Num else term
        family = self._family_applied(first)
        if family is None or not family.owns(inner := self.delay(spine(first)[1][0], None)):
            return None
        return family.encode(term.value if type(term) is Num else decode(inner) + 1)

    def _family_applied(self, term: Term) -> Family | None:
        """The family whose successor `term` applies, if any."""
        if type(term) is not App or len(term.args) != 1 or type(term.head) is not Sym:
            return None
        function = self.symbol(term.head)
        return function[0].longer().family if type(function) is tuple else None

    def _atom(self, term: Term, scope: Scope) -> Lazy:
        if isinstance(term, Binder):
            code = self._codes.get(id(term))
            if code is None:
                code = self._codes[id(term)] = Code(term, flat=False)
            return code, scope
        if type(term) is Num and self._number(term) is None:
            return self.symbol(term.succ)[0].longer(), self.delay(spine(term)[1][0], None)
        return self.delay(term, scope)

    def _select(self, tree: Tree | None, slots: list[Lazy]) -> Leaf | None:
        while isinstance(tree, Switch):
            value = slots[tree.slot]
            if type(value) is list:
                value = value[0](value)
            if type(value) is int:
                value = self.families[tag_of(value)].spelt_out(value)
            key = value[0].key
            if key in tree.keys:
                slots += value[1:]
                tree = tree.branch(key)
            else:
                tree = tree.branch(None)
        while tree is not None and (tree.repeats or tree.numerals) and not self._passes(tree, slots):
            tree = tree.otherwise
        return tree

    def _passes(self, leaf: Leaf, slots: list[Lazy]) -> bool:
        for slot, number in leaf.numerals:
            if not equal(self, slots[slot], self.delay(number, None)):
                return False
        for first, second in leaf.repeats:  # noqa: SIM110 (`all` would recurse in C)
            if not equal(self, slots[first], slots[second]):
                return False
        return True

    def _head(self, symbol: Sym) -> Head:
        rules = self.signature.rules(symbol.name)
        return Head(symbol, decision_trees(rules) if rules else {})

    def _find_family(self, symbol_type: Term) -> None:
        """Called before a symbol gets a value, so that a zero never has two."""
        carrier = symbol_type.body if type(symbol_type) is Pi else symbol_type
        if type(carrier) is not Sym or carrier.name in self._carriers:
            return
        self._carriers.add(carrier.name)
        found = self.counting(carrier)
        if found is None:
            return
        zero, succ = found
        others = self.signature.first_makers(carrier.name)[2:]
        alone = self.signature[zero.name].block is not None or not any(map(self.signature.is_constant, others))
        free = [tag for tag in ([PRIMARY] * alone + list(range(TAGS))) if tag not in self.families]
        if free:
            head = self._head(succ)
            family = head.longer().family = self.families[free[0]] = Family(free[0], zero, succ, head.longer())
            self._symbols[zero.name], self._symbols[succ.name] = family.encode(0), (head,)


def _has_binder(term: Term) -> bool:
    return any(isinstance(part, Binder) for part in subterms(term))
