"""The functions of a signature as the compiler sees them, and which of their arguments they are sure to evaluate.

Sets of arguments and of de Bruijn indices are held as bit masks.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from operator import and_

from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.matching import Leaf, Switch, Tree
from cacrepl.kernel.normaliser.values import Head
from cacrepl.kernel.occurrences import needed_variables, subterms, symbols
from cacrepl.kernel.terms import App, Bound, Lam, Sym, Term

_MOST_PATHS = 2000
_MOST_ALTERNATIVES = 6


class Procedure:
    """The rules of a symbol that take `arity` arguments; or, with no `head`, a definition with as many parameters."""

    def __init__(self, symbol: Sym, arity: int, tree: Tree, head: Head | None) -> None:
        self.symbol = symbol
        self.arity = arity
        self.tree = tree
        self.head = head
        self.demands: set[int] | None = None  # a call evaluates all the arguments in at least one of these
        self.callers: dict[Procedure, None] = {}  # those whose demands were worked out from these

    @cached_property
    def paths(self) -> list[tuple[int, Leaf | None]] | None:
        """The arguments inspected on the way to each leaf, or to getting stuck. None if there are too many."""
        found: list[tuple[int, Leaf | None]] = []
        pending: list[tuple[int, Tree | None]] = [(0, self.tree)]
        while pending:
            inspected, tree = pending.pop()
            if isinstance(tree, Switch):
                inspected |= (tree.slot < self.arity) << tree.slot
                pending += [(inspected, tree.branch(key)) for key in (*tree.keys, None)]
            else:
                found.append((inspected, tree))
                if tree is not None and (tree.repeats or tree.numerals):
                    pending.append((inspected, tree.otherwise))
            if len(found) > _MOST_PATHS:
                return None
        return found

    @cached_property
    def size(self) -> int:
        """A measure of the code that it compiles to."""
        if self.paths is None:
            return _MOST_PATHS
        return len(self.paths) + sum([part.loose > 0 for leaf in self.leaves() for part in subterms(leaf.body)])

    @cached_property
    def calls_itself(self) -> bool:
        return self.symbol.name in symbols(*[leaf.body for leaf in self.leaves()])

    def leaves(self) -> list[Leaf]:
        return [leaf for _, leaf in self.paths or () if leaf is not None]


class Program:
    """What a job about `terms` can call."""

    def __init__(self, machine: Machine, terms: Sequence[Term], needs_stuck_arguments: bool) -> None:
        self._machine = machine
        self._terms = terms
        self._needs_stuck_arguments = needs_stuck_arguments
        self._by_head: dict[Head, Procedure] = {}
        self._by_name: dict[str, Procedure | None] = {}
        self._unsettled: dict[Procedure, None] = {}

    def rules(self, head: Head) -> Procedure:
        if head not in self._by_head:
            if type(head.term) is not Sym or head.tree is None:
                raise ValueError("only a symbol with rules is a procedure")
            self._by_head[head] = Procedure(head.term, head.count, head.tree, head)
        return self._by_head[head]

    def named(self, symbol: Sym) -> Procedure | None:
        """What is tried first when `symbol` is applied. None for a constructor, and for a name without parameters."""
        if symbol.name not in self._by_name:
            self._by_name[symbol.name] = self._find(symbol)
        return self._by_name[symbol.name]

    def strict(self, procedure: Procedure) -> list[bool]:
        """Which arguments a caller may evaluate first, because the call would."""
        self._demands(procedure)
        while self._unsettled:  # down to the greatest fixed point
            current = next(reversed(self._unsettled))
            found = self._analyse(current)
            del self._unsettled[current]
            if found != current.demands:
                current.demands = found
                self._unsettled.update(current.callers)
        always = reduce(and_, self._demands(procedure))
        return [bool(always >> index & 1) for index in range(procedure.arity)]

    def _find(self, symbol: Sym) -> Procedure | None:
        body = self._machine.signature[symbol.name].body
        if body is not None:
            arity = 0
            while type(body) is Lam:
                body, arity = body.body, arity + 1
            return Procedure(symbol, arity, Leaf(body, tuple(range(arity))), None) if arity else None
        rules = self._machine.signature.rules(symbol.name)
        if not rules or not all(rule.patterns for rule in rules):
            return None
        head = self._machine.symbol(symbol)[0]
        while head.tree is None:
            head = head.longer()
        return self.rules(head)

    def _demands(self, procedure: Procedure) -> set[int]:
        if procedure.demands is None:
            procedure.demands = {(1 << procedure.arity) - 1}
            self._unsettled[procedure] = None
        return procedure.demands

    def _analyse(self, procedure: Procedure) -> set[int]:
        if procedure.paths is None:
            return {0}
        # The arguments of a stuck call stay in the result, unless a rule takes that call apart.
        stuck_needs_all = self._needs_stuck_arguments and procedure.symbol.name not in self._matched
        found = set()
        known: dict[int, int] = {}
        for inspected, leaf in procedure.paths:
            if leaf is not None:
                needed = self._needed(leaf.body, procedure, known)
                for index, slot in enumerate(reversed(leaf.slots)):
                    inspected |= (slot < procedure.arity and needed >> index & 1) << slot
            if leaf is not None or not stuck_needs_all:
                found.add(inspected)
        return found if len(procedure.paths) <= _MOST_ALTERNATIVES else {reduce(and_, found)}

    def _needed(self, term: Term, caller: Procedure, known: dict[int, int]) -> int:
        """The loose indices that are evaluated whenever `term` is."""
        if type(term) is Bound:
            return 1 << term.index
        if type(term) is not App or not term.loose:
            return 0
        if id(term) not in known:
            head, args = term.head, term.args
            count, demands = 0, {0}
            while type(head) is Lam and count < len(args):
                head, count = head.body, count + 1
            needed = self._needed(head, caller, known)
            if count:
                demands = {sum([(needed >> index & 1) << count - 1 - index for index in range(count)])}
            elif type(head) is Sym and (callee := self.named(head)) and callee.arity <= len(args):
                callee.callers[caller] = None
                demands = self._demands(callee)
            alternatives = []
            for demand in demands:
                forced = needed >> count
                for index, arg in enumerate(args):
                    if demand >> index & 1:
                        forced |= self._needed(arg, caller, known)
                alternatives.append(forced)
            known[id(term)] = reduce(and_, alternatives)
        return known[id(term)]

    @cached_property
    def _matched(self) -> set[str]:
        """The symbols in the patterns of every rule that the job can reach."""
        signature = self._machine.signature
        values = [variable.value for variable in needed_variables(*self._terms) if variable.value is not None]
        pending = symbols(*self._terms, *values)
        reached: set[str] = set()
        matched: set[str] = set()
        while pending:
            name = pending.pop()
            if name not in reached:
                reached.add(name)
                if (body := signature[name].body) is not None:
                    pending += symbols(body)
                for rule in signature.rules(name):
                    pending += symbols(rule.rhs)
                    matched.update(symbols(*rule.patterns))
        return matched
