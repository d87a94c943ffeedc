"""Writes whole Python functions: for a procedure, for a thunk, and for applying a closure or a partial call."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from cacrepl.compiler.arithmetic import Operation
from cacrepl.compiler.branches import Writer
from cacrepl.compiler.eagerness import EagerWriter
from cacrepl.compiler.expressions import Call, Loop
from cacrepl.compiler.host import Host
from cacrepl.compiler.linker import TooLargeError
from cacrepl.compiler.procedures import Procedure
from cacrepl.compiler.source import Kind
from cacrepl.kernel.normaliser.values import PRIMARY, TAGS
from cacrepl.kernel.substitution import instantiate, open_binders, transform
from cacrepl.kernel.terms import Bound, Term, apply

_TABLE_BITS = 18  # shared among the arguments
_TABLE_BITS_FOR_ONE = 12
_LARGEST_REMEMBERED = 1 << 4096


def write_procedure(machine: Host, procedure: Procedure, full: bool, general: bool, name: str) -> str:
    """Callers pass the strict arguments evaluated."""
    if procedure.paths is None:
        raise TooLargeError
    operation = machine.operation(procedure)
    writer = Writer(machine, general=general or operation is not None)
    parameters = [writer.out.fresh() for _ in range(procedure.arity)]
    kinds = [Kind.VALUE if strict else Kind.LAZY for strict in machine.program.strict(procedure)]
    args = [writer.local(parameter, kind) for parameter, kind in zip(parameters, kinds, strict=True)]
    writer.loop = Loop(procedure, parameters, full)
    if operation is not None:
        _try_arithmetic(writer, procedure, operation, parameters, full)
    prologue = _tabulate(writer, parameters) if operation is None and _is_worth_a_table(machine, procedure) else []
    writer.expand(Call(procedure, args, None, full))
    return writer.out.function(name, parameters, prologue)


def _try_arithmetic(writer: Writer, procedure: Procedure, operation: Operation, names: list[str], full: bool) -> None:
    machine, tag = writer.machine, operation.family.tag
    if tag != PRIMARY:  # callers do the arithmetic of the primary family themselves
        owned = " and ".join([f"type({name}) is int and {name} < 0 and {name} % {TAGS} == {tag}" for name in names])
        result = machine.formula(operation, [f"(~({name} // {TAGS}))" for name in names])
        writer.out.line(f"if {owned}: return " + (result if operation.constants else f"~{result} * {TAGS} + {tag}"))
    constants = ", ".join([machine.linker.constant(part) for part in (operation, machine.calculator(procedure))])
    writer.out.line(f"result = shortcut({constants}, [{', '.join(names)}], {full})")
    writer.out.line("if result is not None: return result")


def _is_worth_a_table(machine: Host, procedure: Procedure) -> bool:
    """Whether it recurses from natural numbers to a natural number, and so may well meet the same ones again."""
    variables, result = open_binders(machine.signature[procedure.symbol.name].type)
    family = machine.families.get(PRIMARY)
    if family is None or not procedure.calls_itself or not len(variables) == procedure.arity <= _TABLE_BITS:
        return False
    carrier = machine.signature[family.zero.name].type
    return result == carrier and all(variable.type == carrier for variable in variables)


def _tabulate(writer: Writer, parameters: list[str]) -> list[str]:
    """Remembers small results for small arguments. Gives the lines that look one up."""
    table = writer.machine.linker.constant({})
    bound = 1 << min(_TABLE_BITS // len(parameters), _TABLE_BITS_FOR_ONE)
    small = " and ".join([f"type({name}) is int and 0 <= {name} < {bound}" for name in parameters])
    key = reduce(lambda high, low: f"({high}) * {bound} + {low}", parameters)
    largest = writer.machine.linker.constant(_LARGEST_REMEMBERED)
    writer.epilogue = f"if key >= 0 and type(result) is int and 0 <= result < {largest}: {table}[key] = result"
    return [f"key = {key} if {small} else -1", f"if key in {table}: return {table}[key]"]


def write_thunk(machine: Host, template: Term, kinds: Sequence[Kind], full: bool, name: str) -> str:
    writer = Writer(machine)
    released = "".join([f"; held[{index}] = None" for index in range(2, len(kinds) + 1)])
    writer.epilogue = "held[0] = done; held[1] = result" + released
    writer.is_thunk = writer.out.calls = True
    writer.compute(_opened(writer, template, kinds), None, full)
    return writer.out.function(name, ["held"], ["global ahead"])


def write_eager(machine: Host, template: Term, kinds: Sequence[Kind], entry: str, name: str) -> str:
    """Takes what the thunk with the code `entry` would hold, and returns either its value or that thunk."""
    parameters = [f"v0{index}" for index in range(len(kinds))]
    writer = EagerWriter(machine, f"[{entry}, {', '.join(parameters)}]")
    variables = [writer.local(parameter, kind) for parameter, kind in zip(parameters, kinds, strict=True)]
    writer.compute(writer.prepared(instantiate(template, variables[::-1])), None, False)
    return writer.out.function(name, parameters, ["global ahead"])


def write_application(machine: Host, template: Term, kinds: Sequence[Kind] | None, count: int, name: str) -> str:
    """Applies `template` to `count` arguments. Its indices are held flat, or if `kinds` is None in a scope."""
    writer = Writer(machine)
    parameters = writer.applied_to = [writer.out.fresh() for _ in range(count)]
    args = [writer.local(parameter, Kind.LAZY) for parameter in parameters]
    writer.compute(writer.prepared(apply(_opened(writer, template, kinds), args)), None, False)
    return writer.out.function(name, ["held", *parameters])


def _opened(writer: Writer, template: Term, kinds: Sequence[Kind] | None) -> Term:
    """`template` with a local variable for each loose index, read from the parameter `held`."""
    variables: dict[int, Term] = {}

    def visit(part: Term, depth: int) -> Term | None:
        if part.loose <= depth:
            return part
        if type(part) is not Bound:
            return None
        index = part.index - depth
        if index not in variables:
            if kinds is not None:
                operand = writer.out.assign(f"held[{index + 1}]", kinds[index])
            else:
                source = f"held[1]{'[1]' * index}[0]" if index < 8 else f"look_up(held[1], {index})"
                operand = writer.out.assign(source, Kind.LAZY)
            variables[index] = writer.local(*operand)
        return variables[index]

    return writer.prepared(transform(template, visit))
