"""Writes code that builds data, closures and thunks: all that needs no evaluation."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

from cacrepl.compiler.arithmetic import Operation
from cacrepl.compiler.host import Host
from cacrepl.compiler.linker import TooLargeError
from cacrepl.compiler.source import Kind, Operand, Source
from cacrepl.kernel.normaliser.values import PRIMARY, Family, Head, done
from cacrepl.kernel.occurrences import children
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import STAR, App, Binder, Bound, Sym, Term, Var

_LARGEST_TERM = 1200  # each thunk in a term copies the rest of it, so the work may be quadratic


class OperandWriter(ABC):
    """Terms here are interned and locally closed. Each variable that `local` made stands for a Python expression.

    A term that occurs twice is marked as shared, and is then computed or suspended only once on any path.
    """

    def __init__(self, machine: Host) -> None:
        self.machine = machine
        self.out = Source()
        self.is_thunk = False
        self._constant = machine.linker.constant
        self._oldest_local = Var("", STAR).newest
        self._shared: set[int] = set()

    @abstractmethod
    def compute(self, term: Term, target: str | None, full: bool) -> None:
        """Evaluates `term` into the Python variable `target`, or with None as the function's result."""

    def local(self, source: str, kind: Kind) -> Term:
        variable = self.machine.interner.intern(Var("", STAR))
        self.out.known[id(variable)] = Operand(source, kind)
        return variable

    def prepared(self, term: Term) -> Term:
        """`term` interned, with what it repeats marked as shared."""
        term = self.machine.interner.intern(term)
        seen: set[int] = set()
        pending = [term]
        while pending:
            part = pending.pop()
            if id(part) in seen:
                self._shared.add(id(part))
            elif not self._is_closed(part):
                seen.add(id(part))
                pending += children(part)
        if len(seen) > _LARGEST_TERM:
            raise TooLargeError
        return term

    def lazy(self, term: Term) -> Operand:
        operand = self._at_hand(term)
        if operand is None:
            expression, kind = self._built(term) or self._cheap_arithmetic(term) or self._suspended(term)
            operand = self.out.known[id(term)] = self.out.assign(expression, kind)
        return operand

    def _is_closed(self, term: Term) -> bool:
        return term.newest < self._oldest_local

    def _at_hand(self, term: Term) -> Operand | None:
        if not self._is_closed(term) or id(term) in self.out.known:
            return self.out.known.get(id(term))
        lazy = self.machine.delay(term, None)
        if type(lazy) is list and (lazy[0] is done or isinstance(term, Binder) or self._constructor(term)):
            lazy = self.machine.evaluate(term, None) if lazy[0] is not done else lazy[1]
        kind = Kind.LAZY if type(lazy) is list else Kind.NATURAL if type(lazy) is int and lazy >= 0 else Kind.VALUE
        return Operand(self._constant(lazy), kind)

    def _constructor(self, term: Term) -> Head | None:
        """The head of an application that has too few arguments for any rule."""
        if (
            type(term) is not App
            or type(term.head) is not Sym
            or type(value := self.machine.symbol(term.head)) is not tuple
        ):
            return None
        head: Head = value[0]
        for _ in term.args:
            head = head.longer()
            if head.tree is not None:
                return None
        return head

    def _built(self, term: Term) -> Operand | None:
        """An expression for `term`, if it is a value as it stands."""
        if isinstance(term, Binder):
            template, captured = self._capture(term)
            code = self.machine.closure_code(template, tuple([operand.kind for operand in captured]))
            return Operand(f"({self._constant(code)}, {listed(captured)})", Kind.VALUE)
        if type(term) is App and (head := self._constructor(term)):
            return self._construction(head, term.args)
        return None

    def _construction(self, head: Head, args: Sequence[Term]) -> Operand:
        return self._application(head, [self.peek(arg) if _is_primary(head.family) else self.lazy(arg) for arg in args])

    def _application(self, head: Head, args: Sequence[Operand]) -> Operand:
        if head.family is None or args[0].kind is Kind.THUNK:
            return Operand(f"({self._constant(head)}, {listed(args)})", Kind.VALUE)
        arg, family = args[0], head.family
        in_general = f"{self._constant(family)}.successor({arg.source})"
        if family.tag != PRIMARY:
            return Operand(in_general, Kind.VALUE)
        if arg.kind is Kind.NATURAL:
            return Operand(f"{arg.source} + 1", Kind.NATURAL)
        in_general = f"({self._constant(head)}, {arg.source}) if type({arg.source}) is list else {in_general}"
        return Operand(f"{arg.source} + 1 if {all_natural(args)} else {in_general}", Kind.VALUE)

    def _suspended(self, term: Term, *, eagerly: bool = True) -> Operand:
        template, captured = self._capture(term)
        site = self.machine.site(template, tuple([operand.kind for operand in captured]))
        thunk = f"[{site.entry.name}, {listed(captured)}]"
        if not eagerly or site.eager is None:
            return Operand(thunk, Kind.THUNK)
        return Operand(self._ahead(f"{site.eager.name}({listed(captured)})", thunk), Kind.LAZY)

    def _ahead(self, call: str, thunk: str) -> str:
        """Chooses between calling eager code and making the thunk."""
        if self.is_thunk:
            self.out.line(f"ahead = {self.machine.steps_ahead}")
        return call

    def _capture(self, term: Term) -> tuple[Term, list[Operand]]:
        """`term` with index `i` in place of the `i`th thing that it takes from this function."""
        indices: dict[int, int] = {}
        captured: list[Operand] = []

        def visit(part: Term, depth: int) -> Term | None:
            if self._is_closed(part):
                return part
            if part is term or part.loose or not (id(part) in self.out.known or id(part) in self._shared):
                return None
            if id(part) not in indices:
                operand = self.lazy(part)
                indices[id(part)] = len(captured)
                captured.append(Operand(operand.source, max(operand.kind, Kind.LAZY)))
            return Bound(depth + indices[id(part)])

        return self.machine.interner.intern(transform(term, visit)), captured

    def _pin(self, term: Term) -> None:
        """Suspends the shared parts of `term` now, before code that branches and joins again forgets them."""
        if id(term) in self._shared and not term.loose and not self._is_closed(term):
            self.lazy(term)
        elif id(term) not in self.out.known:
            self._capture(term)

    def _operation(self, term: Term) -> Operation | None:
        """The operation on the primary family that `term` applies, if any."""
        if type(term) is not App or type(term.head) is not Sym:
            return None
        procedure = self.machine.program.named(term.head)
        if procedure is None or procedure.arity != len(term.args):
            return None
        operation = self.machine.operation(procedure)
        return operation if operation and operation.family.tag == PRIMARY else None

    def _cheap_arithmetic(self, term: Term) -> Operand | None:
        """Does arithmetic at once where the operands are at hand, as that costs less than a thunk."""
        operation = self._operation(term)
        if type(term) is not App or operation is None or not self._may_be_at_hand(term, 4):
            return None
        args = [self.peek(arg) for arg in term.args]
        sources = [arg.source for arg in args]
        test = f"{all_natural(args)} and {(operation.cheap_if or '').format(*sources)}"
        return Operand(
            f"{self.machine.formula(operation, sources)} if {test} else {self._suspended(term).source}", Kind.LAZY
        )

    def _may_be_at_hand(self, term: Term, depth: int) -> bool:
        if type(term) is not App or self._is_closed(term) or id(term) in self.out.known:
            return True
        operation, head = self._operation(term), self._constructor(term)
        cheap = (operation is not None and operation.cheap_if is not None) or (
            head is not None and _is_primary(head.family)
        )
        return cheap and depth > 0 and all(self._may_be_at_hand(arg, depth - 1) for arg in term.args)

    def peek(self, term: Term) -> Operand:
        """Like `lazy`, for a number: takes the integer out of a thunk that has one."""
        operand = self.lazy(term)
        if operand.kind in (Kind.THUNK, Kind.NATURAL):
            return operand
        name = self._variable(term, operand)
        otherwise = self._now_and_then(name) if isinstance(term, Var) else name
        self.out.line(f"if type({name}) is not int: {name} = {name}[1] if {holds_integer(name)} else {otherwise}")
        return Operand(name, operand.kind)

    def _now_and_then(self, name: str) -> str:
        """Tries to evaluate a number. A counter or a sum that starts as a thunk would otherwise grow into a chain."""
        return f"nudge({name}) if next(sample) else {name}"

    def _variable(self, term: Term, operand: Operand) -> str:
        """A Python variable that holds `operand`, and may be given a more evaluated form of it."""
        if not (operand.source.startswith("v") and operand.source.isidentifier()):
            operand = self.out.known[id(term)] = self.out.assign(operand.source, operand.kind)
        return operand.source


def _is_primary(family: Family | None) -> bool:
    return family is not None and family.tag == PRIMARY


def listed(operands: Sequence[Operand]) -> str:
    return ", ".join([operand.source for operand in operands])


def all_natural(operands: Sequence[Operand]) -> str:
    """A test that the operands are integers of the primary family."""
    unsure = {operand.source: None for operand in operands if operand.kind is not Kind.NATURAL}
    return " and ".join([f"type({source}) is int and {source} >= 0" for source in unsure]) or "True"


def holds_integer(name: str) -> str:
    return f"type({name}) is list and {name}[0] is done and type({name}[1]) is int"
