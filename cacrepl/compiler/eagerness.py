"""Writes the code that runs in place of making a thunk, when the result is only a few cheap steps away.

A thunk costs several times as much as a step. So `append l m` under a `cons` is computed at once for as long as `l`
is already evaluated, and up to a few dozen steps for each thunk that is really forced. This code never forces a
thunk or makes a call of unknown cost: where it would have to, it gives up and returns the thunk after all.
"""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.compiler.arithmetic import Operation
from cacrepl.compiler.branches import Writer
from cacrepl.compiler.expressions import Call
from cacrepl.compiler.host import Host
from cacrepl.compiler.operands import all_natural
from cacrepl.compiler.procedures import Procedure
from cacrepl.kernel.normaliser.matching import Leaf
from cacrepl.kernel.terms import App, Sym, Term

_LARGEST = 200  # in the units of `Procedure.size`


class EagerWriter(Writer):
    def __init__(self, machine: Host, thunk: str) -> None:
        super().__init__(machine)
        self._give_up = f"return {thunk}"

    def compute(self, term: Term, target: str | None, full: bool) -> None:
        if target is None and self._at_hand(term):
            self.finish(self.lazy(term).source, target)
        else:
            super().compute(term, target, full)

    def finish_by_calling(self, call: Call, *, general: bool = False) -> None:
        self.out.line(self._give_up)

    def _force(self, name: str) -> None:
        with self.out.block(f"if type({name}) is list"):
            self.out.line(f"if {name}[0] is not done: {self._give_up}")
            self.out.line(f"{name} = {name}[1]")

    def _ahead(self, call: str, thunk: str) -> str:
        return f"{call} if (ahead := ahead - 1) > 0 else {thunk}"

    def _now_and_then(self, name: str) -> str:
        return name

    def _call(self, term: Term, call: Call) -> None:
        if self._operation(term) or self._worth_inlining(call.procedure, call.target):
            super()._call(term, call)
        elif call.target is None and self._inlining:
            self.finish(self.lazy(term).source, None)
        else:
            self.out.line(self._give_up)

    def _worth_inlining(self, procedure: Procedure, target: str | None) -> bool:
        return (target is None and not self._inlining) or super()._worth_inlining(procedure, target)

    def _operand(self, term: Term, strict: bool, full: bool) -> None:
        self.value(term)

    def _arithmetic(self, operation: Operation, call: Call) -> None:
        args = [self.lazy(arg) for arg in call.args]
        sources = [arg.source for arg in args]
        cheap = (operation.cheap_if or "False").format(*sources)
        self.out.line(f"if not ({all_natural(args)} and {cheap}): {self._give_up}")
        self.finish(self.machine.formula(operation, sources), call.target)

    def _apply(self, function: Term, args: Sequence[Term], target: str | None) -> None:
        self.out.line(self._give_up)

    def _leaf(self, leaf: Leaf, slots: list[Term], call: Call) -> None:
        if leaf.repeats or leaf.numerals:
            self.out.line(self._give_up)
        else:
            super()._leaf(leaf, slots, call)


def is_promising(machine: Host, template: Term) -> bool:
    """Whether `template` is a call that eager code will probably finish. Only speed depends on the answer."""
    procedure = _callee(machine, template)
    if procedure is None or procedure.size > _LARGEST or machine.operation(procedure):
        return False
    near = [_is_near(machine, leaf.body, True) for leaf in procedure.leaves()]
    return _is_near(machine, template, True) and 2 * sum(near) > len(near)


def _callee(machine: Host, term: Term) -> Procedure | None:
    if type(term) is not App or type(term.head) is not Sym:
        return None
    procedure = machine.program.named(term.head)
    return procedure if procedure is not None and procedure.arity == len(term.args) else None


def _is_near(machine: Host, term: Term, last: bool) -> bool:
    """Whether `term` needs no recursive call or unknown function, except as the `last` thing it does."""
    if type(term) is not App or not term.loose:
        return True
    procedure = _callee(machine, term)
    if procedure is None:
        return type(term.head) is Sym and machine.signature.is_constant(term.head.name)
    if procedure.calls_itself and not last and not machine.operation(procedure):
        return False
    needed = [arg for arg, strict in zip(term.args, machine.program.strict(procedure), strict=True) if strict]
    return all([_is_near(machine, arg, False) for arg in needed])
