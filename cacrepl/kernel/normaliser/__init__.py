"""Normalisation by evaluation, call by need. Each call has a machine of its own, so nothing outlives it.

A job runs on the interpreter. If the signature has an engine plugged in, a job that takes more than a few steps starts
again on that.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.readback import NormalReader, SuspendedReader
from cacrepl.kernel.normaliser.values import OutOfFuel
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import App, Binder, Sort, Sym, Term, Var

__all__ = ["is_rigid", "normalise", "normalise_within", "run", "whnf"]

T = TypeVar("T")

INTERPRETED_STEPS = 1000


def normalise(signature: Signature, term: Term) -> Term:
    def job(machine: Machine) -> Term:
        return NormalReader(machine).read(machine.delay(term, None), 0)

    return run(signature, [term], job, needs_stuck_arguments=True)


def normalise_within(signature: Signature, term: Term, steps: int) -> Term | None:
    """The normal form if it is that near, for a message that must not wait for it."""
    machine = Machine(signature, steps)
    try:
        return NormalReader(machine).read(machine.delay(term, None), 0)
    except OutOfFuel:
        return None


def whnf(signature: Signature, term: Term) -> Term:
    """Reduces at the head only. A term that is already in weak head normal form is returned as it is."""
    if isinstance(term, Binder) or is_rigid(signature, term.head if type(term) is App else term):
        return term

    def job(machine: Machine) -> Term:
        return SuspendedReader(machine).read(machine.evaluate(term, None), 0)

    return run(signature, [term], job, needs_stuck_arguments=False)


def is_rigid(signature: Signature, head: Term) -> bool:
    """Whether `head` stays at the head whatever it is applied to."""
    if type(head) is Sym:
        return signature.is_constant(head.name)
    return head.value is None if isinstance(head, Var) else type(head) is Sort


def run(signature: Signature, terms: Sequence[Term], job: Callable[[Machine], T], *, needs_stuck_arguments: bool) -> T:
    """Runs a job about `terms`, saying whether it goes on to evaluate the arguments of a call that gets stuck."""
    if signature.engine is None:
        return job(Machine(signature, None))
    try:
        return job(Machine(signature, INTERPRETED_STEPS))
    except OutOfFuel:
        pass
    return signature.engine(signature, terms, job, needs_stuck_arguments)
