"""The interpreter, extended to hand over to arithmetic and to compiled code. Each can call the other at any point."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import cycle

from cacrepl.compiler.arithmetic import Operation, Recogniser
from cacrepl.compiler.counting import inert_symbols
from cacrepl.compiler.eagerness import is_promising
from cacrepl.compiler.expressions import MOST_ARGUMENTS
from cacrepl.compiler.functions import write_application, write_eager, write_procedure, write_thunk
from cacrepl.compiler.host import Host, Kinds, Site
from cacrepl.compiler.linker import Function, Linker, Unit
from cacrepl.compiler.procedures import Procedure, Program
from cacrepl.compiler.source import Kind
from cacrepl.compiler.speculation import Speculator
from cacrepl.kernel.normaliser.comparison import equal
from cacrepl.kernel.normaliser.sharing import Interner
from cacrepl.kernel.normaliser.values import (
    Code,
    Head,
    Lazy,
    OutOfFuel,
    Scope,
    Tag,
    Thunk,
    Value,
    done,
    done_open,
    look_up,
    scope_of,
)
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Binder, Bound, Pi, Sym, Term, apply, spine

STEPS_AHEAD = 48  # for eager code, each time a thunk is forced
SAMPLE_INTERVAL = 61  # odd, so as not to fall into step with a computation that doubles


class CompilingMachine(Host):
    def __init__(self, signature: Signature, terms: Sequence[Term], needs_stuck_arguments: bool) -> None:
        super().__init__(signature, None)
        self.steps_ahead = STEPS_AHEAD
        self.linker = Linker()
        self.interner = Interner()
        self.program = Program(self, terms, needs_stuck_arguments)
        self._recogniser = Recogniser(self)
        self._speculator = speculator = Speculator(self, self.linker.namespace)
        self._operations: dict[Procedure, Operation | None] = {}
        self._calculators: dict[Procedure, Function] = {}
        self._procedures: dict[tuple[Procedure, bool, bool], Unit] = {}
        self._applications: dict[tuple[Tag, int], Unit] = {}
        self._sites_by_term: dict[tuple[int, Kinds], Site] = {}  # by id of the interned template, as is the next
        self._flat_codes: dict[tuple[int, Kinds], Code] = {}
        self._kinds: dict[Tag, Kinds] = {}
        self._sites: dict[Function, Site] = {}
        self._cold = [
            None,
            lambda function, a: self._apply_cold(function, (a,)),
            lambda function, a, b: self._apply_cold(function, (a, b)),
            lambda function, a, b, c: self._apply_cold(function, (a, b, c)),
        ]
        self.linker.namespace.update(
            OutOfFuel=OutOfFuel,
            ahead=STEPS_AHEAD,
            cold=self._cold,
            done=done,
            equal=equal,
            is_strict=speculator.is_strict,
            look_up=look_up,
            machine=self,
            multiply=speculator.multiply,
            nudge=speculator.nudge,
            operand=speculator.operand,
            power=speculator.power,
            sample=cycle([index == 0 for index in range(SAMPLE_INTERVAL)]),
            settle=speculator.settle,
            shortcut=speculator.shortcut,
            strict=speculator.strict,
            ticks=self.ticks,
        )

    def release(self) -> None:
        """Ends the machine's life. It refers to itself, so its values would otherwise wait for the collector."""
        self.linker.namespace.clear()
        vars(self).clear()

    # What generated code refers to.

    def operation(self, procedure: Procedure) -> Operation | None:
        if procedure not in self._operations:
            self._operations[procedure] = self._recogniser.operation(procedure.symbol, procedure.arity)
        return self._operations[procedure]

    def formula(self, operation: Operation, operands: Sequence[str]) -> str:
        constants = [self.linker.constant(self.delay(term, None)) for term in operation.constants]
        return operation.formula.format(*operands, *constants)

    def calculator(self, procedure: Procedure) -> Function | None:
        if procedure not in self._calculators and (operation := self.operation(procedure)):
            parameters = ["a", "b"][: procedure.arity]
            self._calculators[procedure] = self.linker.function(parameters, self.formula(operation, parameters))
        return self._calculators.get(procedure)

    def may_be_numeral(self, procedure: Procedure) -> bool:
        result = self.signature[procedure.symbol.name].type
        while type(result) is Pi:
            result = result.body
        head = spine(result)[0]
        if type(head) is not Sym or not self.signature.is_constant(head.name):
            return True
        return self.counting(head) is not None

    def procedure_unit(self, procedure: Procedure, full: bool, general: bool = False) -> Unit:
        key = procedure, full, general
        if key not in self._procedures:
            if full and not self.may_be_numeral(procedure):
                self._procedures[key] = self.procedure_unit(procedure, False, general)
            else:
                self._procedures[key] = self.linker.unit(
                    procedure.arity,
                    partial(write_procedure, self, procedure, full, general),
                    lambda args: self._interpret(procedure, args, full),
                )
        return self._procedures[key]

    def site(self, template: Term, kinds: Kinds) -> Site:
        key = id(template), kinds
        if key not in self._sites_by_term:
            entry, eager = self._thunk_unit(template, kinds, False), None
            if self.origins is None and is_promising(self, template):  # else the thunks are to be shown as they are
                write = partial(write_eager, self, template, kinds, entry.name)
                eager = self.linker.unit(len(kinds), write, lambda held: [entry.code or entry.stub, *held])
            site = Site(template, entry, self._thunk_unit(template, kinds, True), eager)
            self._sites_by_term[key] = self._sites[entry.stub] = site
            entry.on_compiled = lambda code: self._sites.update({code: site})
        return self._sites_by_term[key]

    def closure_code(self, template: Term, kinds: Kinds) -> Code:
        key = id(template), kinds
        if key not in self._flat_codes and isinstance(template, Binder):
            code = self._flat_codes[key] = Code(template, flat=True)
            self._kinds[code] = kinds
        return self._flat_codes[key]

    # Where the interpreter hands over.

    def counting(self, carrier: Sym) -> tuple[Sym, Sym] | None:
        return inert_symbols(self.signature, carrier)

    def force_in_full(self, thunk: Thunk) -> Value:
        code = thunk[0]
        if code is done or code is done_open:
            return thunk[1]
        if site := self._sites.get(code):
            return (site.in_full.code or site.in_full.stub)(thunk)
        return code(thunk, True)

    def settle(self, value: Value) -> Value:
        return self._speculator.settle(value)

    def unfold(self, thunk: Thunk, full: bool = False) -> Value:
        value = super().unfold(thunk, full)
        if type(value) is tuple and value[0].family:  # a named number, such as `succ nine`, is used again and again
            return self._speculator.operand(thunk)
        return value

    def suspension(self, thunk: Thunk) -> tuple[Term, Scope]:
        site = self._sites.get(thunk[0])
        return (site.template, scope_of(thunk[1:])) if site else super().suspension(thunk)

    def _call_quickly(self, head: Head, args: list[Lazy], full: bool) -> Value | None:
        procedure = self.program.rules(head)
        unit = self.procedure_unit(procedure, full)
        code = unit.code or unit.warm()
        if code is None:
            return self._shortcut(procedure, args, full)
        if full and (result := self._shortcut(procedure, args, full)) is not None:
            return result
        for index, strict in enumerate(self.program.strict(procedure)):
            if strict and type(arg := args[index]) is list:
                args[index] = arg[0](arg)
        return unit.spread(code, args)

    def _apply_quickly(self, closure: Value, pending: list[Lazy]) -> Value | None:
        count = min(len(pending), MOST_ARGUMENTS)
        unit = self._application_unit(closure[0], count)
        code = unit.code or unit.warm()
        return None if code is None else unit.spread(code, [closure, *[pending.pop() for _ in range(count)]])

    # Where compiled code hands back.

    def _shortcut(self, procedure: Procedure, args: Sequence[Lazy], full: bool) -> Value | None:
        operation = self.operation(procedure)
        if operation is None or (calculator := self.calculator(procedure)) is None:
            return None
        return self._speculator.shortcut(operation, calculator, list(args), full)

    def _interpret(self, procedure: Procedure, args: Sequence[Lazy], full: bool) -> Value:
        if procedure.head is None:
            return self.evaluate(procedure.symbol, None, None, args, full)
        if (result := self._shortcut(procedure, args, full)) is not None:
            return result
        term, scope, value = self.rewrite(procedure.head, args)
        return self.evaluate(term, scope, value, (), full)

    def _thunk_unit(self, template: Term, kinds: Kinds, full: bool) -> Unit:
        def interpret(args: Sequence[Thunk]) -> Value:
            thunk = args[0]
            value = self.evaluate(template, scope_of(thunk[1:]), None, (), full)
            thunk[:] = done, value
            return value

        return self.linker.unit(1, partial(write_thunk, self, template, kinds, full), interpret)

    def _apply_cold(self, function: Value, args: Sequence[Lazy]) -> Value:
        head = function[0] if type(function) is tuple else None
        # Written as a call, a symbol whose shorter rules have already failed would try them again for ever.
        if type(head) is Head and head.key and all(count > head.count for count in head.trees):
            self._application_unit(head, len(args)).warm()
        return self.evaluate(None, None, function, args)

    def _application_unit(self, tag: Code | Head, count: int) -> Unit:
        unit = self._applications.get((tag, count))
        if unit is None:
            template: Term
            kinds: Kinds | None
            if isinstance(tag, Code):
                template, kinds = tag.binder, self._kinds.get(tag)
            else:
                template = apply(Sym(tag.key[0] if tag.key else ""), [Bound(index) for index in range(tag.count)])
                kinds = (Kind.LAZY,) * tag.count
            unit = self._applications[tag, count] = self.linker.unit(
                count + 1,
                partial(write_application, self, template, kinds, count),
                lambda args: self.evaluate(None, None, args[0], args[1:]),
            )

            def install(code: Function) -> None:
                tag.runs = tag.runs or list(self._cold)
                tag.runs[count] = code

            unit.on_compiled = install
        return unit
