"""Writes whole Python functions: for a procedure, for a thunk, and for applying a closure or a partial call."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cacrepl.kernel.normaliser.compiler.branches import Writer
from cacrepl.kernel.normaliser.compiler.expressions import Call, Loop
from cacrepl.kernel.normaliser.compiler.linker import TooLargeError
from cacrepl.kernel.normaliser.compiler.procedures import Procedure
from cacrepl.kernel.normaliser.compiler.source import Kind
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import Bound, Term, apply

if TYPE_CHECKING:
    from cacrepl.kernel.normaliser.compiler.machine import CompilingMachine


def write_procedure(machine: CompilingMachine, procedure: Procedure, full: bool, general: bool, name: str) -> str:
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
        constants = ", ".join([machine.linker.constant(part) for part in (operation, machine.calculator(procedure))])
        writer.out.line(f"result = shortcut({constants}, [{', '.join(parameters)}], {full})")
        writer.out.line("if result is not None: return result")
    writer.expand(Call(procedure, args, None, full))
    return writer.out.function(name, parameters)


def write_thunk(machine: CompilingMachine, template: Term, kinds: Sequence[Kind], full: bool, name: str) -> str:
    writer = Writer(machine)
    released = "".join([f"; held[{index}] = None" for index in range(2, len(kinds) + 1)])
    writer.epilogue = "held[0] = done; held[1] = result" + released
    writer.compute(_opened(writer, template, kinds), None, full)
    writer.out.calls = False  # any cycle passes through a procedure or a closure as well
    return writer.out.function(name, ["held"])


def write_application(
    machine: CompilingMachine, template: Term, kinds: Sequence[Kind] | None, count: int, name: str
) -> str:
    """Applies `template` to `count` arguments. Its indices are held flat, or if `kinds` is None in a scope."""
    writer = Writer(machine)
    parameters = [writer.out.fresh() for _ in range(count)]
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
