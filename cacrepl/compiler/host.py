"""What the writers of code ask of the machine that runs it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.compiler.arithmetic import Operation
from cacrepl.compiler.linker import Function, Linker, Unit
from cacrepl.compiler.procedures import Procedure, Program
from cacrepl.compiler.source import Kind
from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.sharing import Interner
from cacrepl.kernel.normaliser.values import Code
from cacrepl.kernel.terms import Term

Kinds = tuple[Kind, ...]


class Site(NamedTuple):
    """What the thunks made at one place in compiled code stand for."""

    template: Term
    entry: Unit
    in_full: Unit
    eager: Unit | None


class Host(Machine, ABC):
    steps_ahead: int
    linker: Linker
    interner: Interner
    program: Program

    @abstractmethod
    def operation(self, procedure: Procedure) -> Operation | None:
        """The arithmetic that the procedure's rules amount to."""

    @abstractmethod
    def formula(self, operation: Operation, operands: Sequence[str]) -> str:
        """Source that computes the operation on integers."""

    @abstractmethod
    def calculator(self, procedure: Procedure) -> Function | None:
        """The formula of an arithmetic procedure, as a function."""

    @abstractmethod
    def may_be_numeral(self, procedure: Procedure) -> bool:
        """If not, evaluating it in full is no different, and one compiled function serves."""

    @abstractmethod
    def procedure_unit(self, procedure: Procedure, full: bool, general: bool = False) -> Unit:
        """The function for a call."""

    @abstractmethod
    def site(self, template: Term, kinds: Kinds) -> Site:
        """The functions for a thunk whose variables are of these kinds."""

    @abstractmethod
    def closure_code(self, template: Term, kinds: Kinds) -> Code:
        """The tag for an abstraction or a product."""
