"""Normalisation by evaluation, call by need. Each call has a machine of its own, so nothing outlives it."""

from __future__ import annotations

from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.readback import NormalReader, SuspendedReader
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import App, Binder, Sort, Sym, Term, Var

__all__ = ["is_rigid", "normalise", "whnf"]


def normalise(signature: Signature, term: Term) -> Term:
    machine = Machine(signature)
    return NormalReader(machine).read(machine.delay(term, None), 0)


def whnf(signature: Signature, term: Term) -> Term:
    """Reduces at the head only. A term that is already in weak head normal form is returned as it is."""
    if isinstance(term, Binder) or is_rigid(signature, term.head if type(term) is App else term):
        return term
    machine = Machine(signature)
    reader = SuspendedReader(machine)
    return reader.read(machine.evaluate(term, None), 0)


def is_rigid(signature: Signature, head: Term) -> bool:
    """Whether `head` stays at the head whatever it is applied to."""
    if type(head) is Sym:
        return signature.is_constant(head.name)
    return head.value is None if isinstance(head, Var) else type(head) is Sort
