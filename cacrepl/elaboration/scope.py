"""The names that a term may use besides those of the signature."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Sym, Term, Var


def hidden_symbols(signature: Signature, variables: Sequence[Var]) -> dict[str, Term]:
    """Each symbol whose name a variable has taken, under that name with enough primes to make it free."""
    taken = {variable.name for variable in variables}
    found: dict[str, Term] = {}
    for name in dict.fromkeys([variable.name for variable in variables if variable.name in signature]):
        alias = name
        while alias in taken or alias in signature or alias in found:
            alias += "'"
        found[alias] = Sym(name)
    return found


class Scope:
    def __init__(self, variables: Iterable[Var], names: Mapping[str, Term]) -> None:
        self.outer = tuple(variables)
        self.locals: list[Var] = []  # those bound since, outermost first
        self.names: dict[str, Term] = {variable.name: variable for variable in self.outer} | dict(names)
        self._hidden: list[Term | None] = []  # for each local, what its name meant before

    def push(self, variable: Var, *, visible: bool = True) -> None:
        """A binder that the user did not write is not `visible`, so it captures none of their names."""
        self.locals.append(variable)
        self._hidden.append(self.names.get(variable.name))
        if visible:
            self.names[variable.name] = variable

    def truncate(self, depth: int) -> None:
        """Keeps only the first `depth` locals."""
        while len(self.locals) > depth:
            name, hidden = self.locals.pop().name, self._hidden.pop()
            if hidden is None:
                self.names.pop(name, None)
            else:
                self.names[name] = hidden
