"""The engine for long computations, which a session plugs into its signature. See docs/performance.md.

Generated source holds only names that are made here and integers. Whatever comes from the user reaches it as an
object, through a global variable.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term

if TYPE_CHECKING:
    from cacrepl.compiler.machine import CompilingMachine

T = TypeVar("T")


def run_compiled(
    signature: Signature, terms: Sequence[Term], job: Callable[[Machine], T], needs_stuck_arguments: bool
) -> T:
    from cacrepl.compiler.machine import CompilingMachine  # most commands never get here
    from cacrepl.compiler.speculation import NumberTooLarge

    try:
        return _run(CompilingMachine(signature, terms, needs_stuck_arguments), job)
    except NumberTooLarge:
        pass
    from cacrepl.compiler.sparing import SparingMachine

    return _run(SparingMachine(signature, terms, needs_stuck_arguments), job)


def _run(machine: CompilingMachine, job: Callable[[Machine], T]) -> T:
    collecting = gc.isenabled()
    try:
        gc.disable()  # compiled code makes no cycles, and looking for them in long lists costs more than the work
        return _with_room(job, machine)
    except (RecursionError, SystemExit, KeyboardInterrupt) as stop:
        stop.__traceback__ = None  # it may hold millions of frames, which the collector would go through
        raise
    finally:
        try:
            machine.release()
        finally:
            if collecting:
                gc.enable()


def _with_room(job: Callable[[Machine], T], machine: Machine) -> T:
    return job(machine)


# CPython keeps frames in chunks of 16 KB, and maps and unmaps one each time recursion crosses the edge of the last.
# A frame that claims 32 MB gets a chunk of twice that size, whose other half, untouched until used, holds its callees.
_with_room.__code__ = _with_room.__code__.replace(co_stacksize=1 << 22)
