"""Writes code that evaluates terms: calls, applications of unknown functions, and β-redexes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.compiler.arithmetic import Meaning, Operation
from cacrepl.compiler.host import Host
from cacrepl.compiler.operands import OperandWriter, all_natural, holds_integer, listed
from cacrepl.compiler.procedures import Procedure
from cacrepl.compiler.source import Kind, Operand
from cacrepl.kernel.substitution import instantiate
from cacrepl.kernel.terms import App, Lam, Sym, Term, apply

MOST_ARGUMENTS = 3  # that an unknown function is given at once
_INLINED_IN_ALL = 240  # in the units of `Procedure.size`
_LARGEST_INLINED = 64
_DEEPEST_INLINED = 12
_BETA_COST = 4


class Call(NamedTuple):
    """A call whose rules are being written out in place."""

    procedure: Procedure
    args: Sequence[Term]
    target: str | None
    full: bool


class Loop(NamedTuple):
    """The function being written, to which a call in tail position can jump."""

    procedure: Procedure
    parameters: list[str]
    full: bool


class ExpressionWriter(OperandWriter):
    """Where a method takes `full`, the whole normal form is needed, so numerals are computed to the end."""

    def __init__(self, machine: Host) -> None:
        super().__init__(machine)
        self.loop: Loop | None = None
        self.applied_to: list[str] = []  # in the code of the function `held`, its parameters
        self.epilogue: str | None = None  # a line that comes before each return, with the result in `result`
        self._inlining: list[Procedure] = []
        self._room = _INLINED_IN_ALL

    @abstractmethod
    def expand(self, call: Call) -> None:
        """Writes out the rules of a call whose strict arguments are evaluated."""

    def finish(self, expression: str, target: str | None) -> None:
        if target is not None:
            self.out.line(f"{target} = {expression}")
        elif self.epilogue is None:
            self.out.line(f"return {expression}")
        else:
            for line in (f"result = {expression}", self.epilogue, "return result"):
                self.out.line(line)

    def value(self, term: Term, full: bool = False) -> Operand:
        operand = self._at_hand(term)
        if operand is None:
            if full or not (self._constructor(term) or type(term) is not App):
                operand = Operand(self.out.fresh(), Kind.VALUE)
                self.compute(term, operand.source, full)
            else:
                operand = self.lazy(term)
        elif operand.kind is Kind.NATURAL or (operand.kind is Kind.VALUE and not full):
            return operand
        else:
            name = self._variable(term, operand)
            if full:
                self.out.line(f"if type({name}) is not int: {name} = settle({name})")
            else:
                self._force(name)
            operand = Operand(name, Kind.VALUE)
        self.out.known[id(term)] = operand
        return operand

    def compute(self, term: Term, target: str | None, full: bool) -> None:
        if self._at_hand(term):
            self.finish(self.value(term, full).source, target)
        elif type(term) is not App:
            self.finish(self.lazy(term).source, target)
        elif head := self._constructor(term):
            if full and head.family:
                self.finish(self._application(head, [self.value(term.args[0], True)]).source, target)
            else:
                self.finish(self._construction(head, term.args).source, target)
        elif type(term.head) is Lam and self._room > 0:
            self._room -= _BETA_COST
            body: Term = term.head
            taken = 0
            while type(body) is Lam and taken < len(term.args):
                body, taken = body.body, taken + 1
            self.substitute(body, term.args[:taken], term.args[taken:], target, full)
        elif (
            type(term.head) is Sym
            and (callee := self.machine.program.named(term.head))
            and callee.arity <= len(term.args)
        ):
            if callee.arity == len(term.args):
                self._call(term, Call(callee, term.args, target, full and self.machine.may_be_numeral(callee)))
            else:
                function = self.machine.interner.intern(App(term.head, term.args[: callee.arity]))
                self._apply(function, term.args[callee.arity :], target)
        else:
            self._apply(term.head, term.args, target)

    def substitute(
        self, body: Term, values: Sequence[Term], args: Sequence[Term], target: str | None, full: bool
    ) -> None:
        """Evaluates `body` with its indices filled, applied to `args`. Marking the values keeps each one shared."""
        self._shared.update([id(value) for value in values])
        self.compute(self.prepared(apply(instantiate(body, values), args)), target, full)

    def finish_by_calling(self, call: Call, *, general: bool = False) -> None:
        self.finish(self._plain_call(call, general=general), call.target)

    def _force(self, name: str) -> None:
        self.out.line(f"if type({name}) is list: {name} = {name}[1] if {name}[0] is done else {name}[0]({name})")

    def _plain_call(self, call: Call, *, general: bool = False) -> str:
        self.out.calls = True
        args = listed([self.lazy(arg) for arg in call.args])
        return f"{self.machine.procedure_unit(call.procedure, call.full, general).name}({args})"

    def _call(self, term: Term, call: Call) -> None:
        procedure, args, target, full = call
        operation = self._operation(term)
        for arg, strict in zip(args, self.machine.program.strict(procedure), strict=True):
            if operation is not None:
                self._operand(arg, strict, full and operation.meaning in (Meaning.SUM, Meaning.PREDECESSOR))
            elif strict:
                self.value(arg)
        if target is None and self.loop and self.loop.procedure is procedure and self.loop.full == full:
            self._jump(self.loop.parameters, [self.lazy(arg) for arg in args])
        elif operation is not None:
            self._arithmetic(operation, call)
        elif self._worth_inlining(procedure, target):
            self._room -= procedure.size
            if target is not None:
                for arg in args:
                    self._pin(arg)
            self.expand(call)
        else:
            self.finish_by_calling(call)

    def _operand(self, term: Term, strict: bool, full: bool) -> None:
        operand = self._at_hand(term)
        if full or (strict and operand is None):
            self.value(term, full)
        elif not strict:
            self.peek(term)
        elif operand is not None and operand.kind is not Kind.NATURAL:
            name = self._variable(term, operand)
            evaluated = holds_integer(name)
            self.out.line(f"if type({name}) is not int: {name} = {name}[1] if {evaluated} else operand({name})")
            self.out.known[id(term)] = Operand(name, Kind.VALUE)

    def _arithmetic(self, operation: Operation, call: Call) -> None:
        args = [self.lazy(arg) for arg in call.args]
        formula = self.machine.formula(operation, [arg.source for arg in args])
        if any(arg.kind is not Kind.NATURAL for arg in args):
            formula += f" if {all_natural(args)} else {self._plain_call(call)}"
        self.finish(formula, call.target)

    def _jump(self, parameters: list[str], args: list[Operand]) -> None:
        self.out.calls = True
        moves = {name: arg for name, arg in zip(parameters, args, strict=True) if name != arg.source}
        if moves:
            self.out.line(f"{', '.join(moves)} = {listed(list(moves.values()))}")
        self.out.line("continue")

    def _worth_inlining(self, procedure: Procedure, target: str | None) -> bool:
        if procedure in self._inlining or self.machine.operation(procedure) or self.out.depth > _DEEPEST_INLINED:
            return False
        # Unrolling a recursive function saves a frame only where a thunk does nothing but call it.
        whole_thunk = self.is_thunk and target is None and not self._inlining
        return procedure.size <= min(self._room, _LARGEST_INLINED) and (whole_thunk or not procedure.calls_itself)

    def _apply(self, function: Term, args: Sequence[Term], target: str | None) -> None:
        self.out.calls = True
        name = self._variable(function, self.value(function))
        while True:
            given, args = args[:MOST_ARGUMENTS], args[MOST_ARGUMENTS:]
            operands = [self._argument(name, given[0])] if len(given) == 1 else [self.lazy(arg) for arg in given]
            run = f"(type({name}) is tuple and {name}[0].runs or cold)[{len(given)}]({name}, {listed(operands)})"
            if not args:
                if target is None and len(given) == len(self.applied_to):
                    with self.out.block(f"if type({name}) is tuple and {name}[0] is held[0]"):
                        self._jump(["held", *self.applied_to], [Operand(name, Kind.VALUE), *operands])
                self.finish(run, target)
                return
            name = self.out.assign(run, Kind.VALUE).source

    def _argument(self, function: str, term: Term) -> Operand:
        """The only argument of an unknown function: evaluated at once if that function has been seen to need it.

        Without this, `f (f x)` iterated a million times would be a million thunks, each waiting for the next.
        """
        if self._at_hand(term) or id(term) in self._shared or self._constructor(term) or type(term) is not App:
            return self.lazy(term)
        thunk = self._suspended(term, eagerly=False).source
        name = self.out.fresh()
        with self.out.block(f"if id({function}) in strict or next(sample) and is_strict({function})"):
            if all(self._at_hand(arg) for arg in term.args):
                self.compute(term, name, False)
            else:
                self.out.line(f"{name} = {thunk}; {name} = {name}[0]({name})")
        self.out.line(f"else: {name} = {thunk}")
        return Operand(name, Kind.LAZY)
