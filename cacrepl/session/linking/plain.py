"""An import that renames nothing: the module's theory is merged as it was checked."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.admission.admit import merge
from cacrepl.provers.prover import PROVER
from cacrepl.session.linking.notations import novelties, overlaid
from cacrepl.session.naming import clash
from cacrepl.session.state import Module, State


def linked_plainly(state: State, module: Module) -> State:
    if module.path in state.modules:
        return state
    theirs = module.step.state
    _require_distinct(state, theirs)
    shared = [part.step.state.notation for path, part in theirs.modules.items() if path in state.modules]
    return replace(
        state,
        theory=merge(state.theory, theirs.theory, PROVER),
        notation=overlaid(state.notation, novelties(theirs.notation, shared)),
        modules={**state.modules, **module.closure},
    )


def _require_distinct(ours: State, theirs: State) -> None:
    own = ours.notation.abbreviations
    for name, abbreviation in theirs.notation.abbreviations.items():
        if name in ours.signature or own.get(name, abbreviation) is not abbreviation:
            raise clash(name)
    for declaration in theirs.signature if ours.signature or own else ():
        if declaration.name in own or (ours.signature.get(declaration.name) or declaration) is not declaration:
            raise clash(declaration.name)
