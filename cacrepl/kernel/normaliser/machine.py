"""The interpreter: evaluates a term in a scope to a value, leaving arguments as thunks."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.kernel.normaliser.comparison import equal
from cacrepl.kernel.normaliser.matching import Leaf, Switch, Tree, decision_trees
from cacrepl.kernel.normaliser.values import (
    MISAPPLIED,
    TAG_BITS,
    TAG_MASK,
    UNIT,
    Closure,
    Family,
    Head,
    Lazy,
    Scope,
    Thunk,
    Value,
    done,
    look_up,
)
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import App, Binder, Bound, Lam, Num, Pi, Sym, Term, Var, spine


class Machine:
    def __init__(self, signature: Signature, *, keep_names: bool = True) -> None:
        self.signature = signature
        self.families: list[Family] = []
        self.origins: dict[int, tuple[Thunk, Term, Scope]] | None = None  # what evaluated thunks were, if wanted
        self._keep_names = keep_names
        self._symbols: dict[str, Lazy] = {}
        self._carriers: dict[str, Family | None] = {}
        self._closed: dict[int, tuple[Term, Lazy]] = {}  # by id; holding the term keeps its id taken
        self._alike: dict[int, tuple[Term, Lazy]] = {}  # by digest

    def evaluate(self, term: Term | None, scope: Scope, value: Value = None, args: Sequence[Lazy] = ()) -> Value:
        """The value of `term` in `scope`, or if `term` is None of `value`, applied to `args`."""
        pending = list(args)[::-1]
        while True:
            if type(term) is App:
                for arg in reversed(term.args):
                    pending.append(self.delay(arg, scope))
                term = term.head
            if type(term) is Lam and pending:
                scope, term = (pending.pop(), scope, {}), term.body
                continue
            if term is not None:
                value = self._atom(term, scope)
                if type(value) is list:
                    value = value[0](value)
                term = None
            while term is None:
                if not pending:
                    return value
                if type(value) is Closure and type(value.binder) is Lam:
                    term, scope = value.binder, value.scope
                elif type(value) is not tuple:
                    return MISAPPLIED, value, *pending[::-1]
                elif value[0] is MISAPPLIED:
                    return *value, *pending[::-1]
                else:
                    head, *slots = value
                    while True:
                        head = head.next or head.longer()
                        slots.append(pending.pop())
                        if head.tree or not pending:
                            break
                    value = (head, *slots)
                    if head.family and type(slots[0]) is int and slots[0] & TAG_MASK == head.family.tag:
                        value = slots[0] + UNIT
                    elif head.tree and (leaf := self._select(head.tree, slots)):
                        term, scope = leaf.body, None
                        for slot in leaf.slots:
                            scope = (slots[slot], scope, {})

    def apply(self, function: Value, argument: Lazy) -> Value:
        return self.evaluate(None, None, function, (argument,))

    def enter(self, closure: Closure, argument: Lazy) -> Value:
        """The body of an abstraction or a product."""
        return self.evaluate(closure.binder.body, (argument, closure.scope, {}))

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

    def resume(self, thunk: Thunk) -> Value:
        """The code of an interpreted thunk."""
        _, term, scope = thunk
        if self.origins is not None:
            self.origins[id(thunk)] = thunk, term, scope
        value = self.evaluate(term, scope)
        thunk[:] = done, value
        return value

    def symbol(self, symbol: Sym) -> Lazy:
        lazy = self._symbols.get(symbol.name)
        if lazy is None:
            declaration = self.signature[symbol.name]
            if declaration.body is not None:
                lazy = [self.unfold, symbol, declaration.body]
            else:
                self._find_family(declaration.type)
                lazy = self._symbols.get(symbol.name)
                if lazy is None:
                    head = self._head(symbol)
                    lazy = [self.unfold, symbol, head.tree.body] if type(head.tree) is Leaf else (head,)
            self._symbols[symbol.name] = lazy
        return lazy

    def unfold(self, thunk: Thunk) -> Value:
        """The code of the thunk for a name that stands for a term."""
        _, name, body = thunk
        if self.origins is not None:
            self.origins[id(thunk)] = thunk, name, None
        value = self.evaluate(body, None)
        thunk[:] = done, value
        return value

    def normal_numeral(self, lazy: Lazy) -> Num | None:
        """The numeral that a thunk stands for, if it is in normal form though it belongs to no family."""
        if type(lazy) is list and lazy[0] == self.resume and type(term := lazy[1]) is Num:
            return term if self._never_rewritten(term.zero, term.succ) else None
        return None

    def _delay_closed(self, term: Term) -> Lazy:
        if type(term) is Num and (number := self._number(term)) is not None:
            return number
        if isinstance(term, Var) and term.value is not None:
            return [self.unfold, term, term.value]
        if not isinstance(term, App | Binder | Num):
            return (Head(term, {}),)
        other, thunk = self._alike.setdefault(term.digest, (term, [self.resume, term, None]))
        if other is term or (other == term and not (self._keep_names and _has_binder(term))):
            return thunk
        return [self.resume, term, None]

    def _atom(self, term: Term, scope: Scope) -> Lazy:
        if isinstance(term, Binder):
            return Closure(term, scope)
        if type(term) is Num and self._number(term) is None:
            return self.evaluate(term.succ, None, None, [self.delay(spine(term)[1][0], None)])
        return self.delay(term, scope)

    def _select(self, tree: Tree | None, slots: list[Lazy]) -> Leaf | None:
        while tree is not None:
            if type(tree) is Switch:
                value = slots[tree.slot]
                if type(value) is list:
                    value = value[0](value)
                key = None
                if type(value) is int:
                    family = self.families[value & TAG_MASK]
                    key, value = (family.succ_key, (None, value - UNIT)) if value >= UNIT else (family.zero_key, ())
                elif type(value) is tuple and value[0] is not MISAPPLIED:
                    key = value[0].key
                if key in tree.keys:
                    slots += value[1:]
                    tree = tree.branch(key)
                else:
                    tree = tree.branch(None)
            elif type(tree) is Leaf:
                if not (tree.repeats or tree.numerals) or self._passes(tree, slots):
                    return tree
                tree = tree.otherwise()
        return None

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

    def _number(self, term: Num) -> int | None:
        zero = self.symbol(term.zero)
        if type(zero) is int and self.families[zero].succ.name == term.succ.name:
            return term.value << TAG_BITS | zero
        return None

    def _find_family(self, symbol_type: Term) -> None:
        carrier = symbol_type.body if type(symbol_type) is Pi else symbol_type
        if type(carrier) is not Sym or carrier.name in self._carriers:
            return
        self._carriers[carrier.name] = None
        names = self.signature.counting_symbols(carrier.name)
        if names[0] is None or names[1] is None or len(self.families) == UNIT:
            return
        zero, succ = Sym(names[0]), Sym(names[1])
        if self._never_rewritten(zero, succ):
            family = self._carriers[carrier.name] = Family(len(self.families), zero, succ)
            self.families.append(family)
            head = self._head(succ)
            head.longer().family = family
            self._symbols[zero.name], self._symbols[succ.name] = family.tag, (head,)

    def _never_rewritten(self, zero: Sym, succ: Sym) -> bool:
        """Whether all the numerals made of these are normal."""
        if not self.signature.is_constant(zero.name) or self.signature[succ.name].body is not None:
            return False
        for rule in self.signature.rules(succ.name):
            pattern = rule.lhs
            while type(pattern) is App and pattern.head == succ:
                pattern = pattern.args[0]
            if isinstance(pattern, Var | Num) or pattern in (zero, succ):
                return False
        return True


def _has_binder(term: Term) -> bool:
    return any(isinstance(part, Binder) for part in subterms(term))
