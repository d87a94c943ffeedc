"""An import with `as` or `hiding`, or into a state that has had one.

A module that keeps its names, and whose imports do, is merged as it was checked. Any other is admitted again with its
symbols renamed, from the core terms that checking it gave. Either way admission judges the union, and none of this
is trusted. If a symbol that is here already gets another name, the importer's whole theory is made again in that way.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from cacrepl.admission.admit import admit, merge
from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.helpers import Matcher, NumeralTest, Recipe
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Role
from cacrepl.provers.prover import PROVER
from cacrepl.session.files.library import LIBRARY
from cacrepl.session.helpers import provided
from cacrepl.session.linking.admissions import stretches
from cacrepl.session.linking.notations import novelties, overlaid
from cacrepl.session.linking.renaming import Renaming
from cacrepl.session.naming import Identity, Naming, Offer, Table, changed_names, joined, plain, qualified_names
from cacrepl.session.state import Module, State, Step
from cacrepl.syntax.notation import Notation


def linked(step: Step, module: Module, alias: str | None, hiding: Collection[str]) -> State:
    """`step` is where the importer stands."""
    return _Linker(step, module).link(alias, hiding)


class _Linker:
    def __init__(self, step: Step, module: Module) -> None:
        self._step = step
        self._module = module
        self._modules = {**step.state.modules, **module.closure}  # each comes after those that it imports
        self._declared = {path: _identities(path, part.step) for path, part in self._modules.items()}
        self._table: Table = {}
        self._copied: set[str] = set()

    def link(self, alias: str | None, hiding: Collection[str]) -> State:
        state, module = self._step.state, self._module
        ours = self._names(state, state.modules)
        theirs = self._names(module.step.state, module.closure)
        own = [identity.name for identity in _identities("", self._step)]
        self._table = joined(ours, own, Offer(module.path, theirs, alias, _hidden(module, theirs, hiding)))
        renaming = self._renaming(state, None)
        if renaming:
            state = self._renamed(state, renaming)
        else:
            self._copied = set(state.naming.copied)
        new = [part for path, part in self._modules.items() if path not in state.modules]
        theory = self._with_modules(state.theory, new)
        unusual = {identity: names for identity, names in self._table.items() if names != plain(identity)}
        naming = Naming(unusual, self._closed(alias), frozenset(self._copied))
        notation = replace(
            overlaid(state.notation, self._notation(alias)),
            qualified=qualified_names(unusual),
            library=changed_names(unusual, LIBRARY),
        )
        return replace(state, theory=theory, notation=notation, modules=self._modules, naming=naming)

    def _names(self, state: State, paths: Iterable[str]) -> Table:
        return {identity: state.naming.of(identity) for path in paths for identity in self._declared[path]}

    def _renaming(self, state: State, path: str | None, last: State | None = None) -> Renaming:
        """From the names in a state of the module at `path`, or of the importer, to those after the import.

        `last` is a later state with no import in between.
        """
        old = self._names(state, [*state.modules, *([] if path is None else [path])])
        new = {names.primary: self._table[identity].primary for identity, names in old.items()}
        return Renaming(new, (state if last is None else last).signature)

    def _renamed(self, state: State, renaming: Renaming) -> State:
        theory = self._readmitted(self._with_modules(Theory(), state.modules.values()), self._step, None)
        environment, notation = renaming.variables(state.environment), renaming.notation(state.notation)
        return replace(state, theory=theory, environment=environment, notation=notation, stepping=None)

    def _with_modules(self, theory: Theory, modules: Iterable[Module]) -> Theory:
        for module in modules:
            if self._is_unchanged(module):
                theory = merge(theory, module.step.state.theory, PROVER)
            else:
                theory = self._readmitted(theory, module.step, module.path)
                self._copied.add(module.path)
        return theory

    def _is_unchanged(self, module: Module) -> bool:
        theirs = module.step.state
        if theirs.naming.copied or not self._copied.isdisjoint(theirs.modules):
            return False
        return all(self._table[identity].primary == identity.name for identity in self._declared[module.path])

    def _readmitted(self, theory: Theory, last: Step, path: str | None) -> Theory:
        for stretch in stretches(last):
            renaming = self._renaming(stretch.before, path, stretch.states[-1])
            for declarations, rules, trusted in stretch.admissions():
                renamed = [renaming.declaration(declaration) for declaration in declarations]
                drafts = [renaming.draft(rule) for rule in rules]
                if len(renamed) == 1 and isinstance(helper := renamed[0], Matcher | NumeralTest):
                    theory = provided(theory, Recipe(helper, drafts), self._modules.values(), trusted)
                else:
                    theory = admit(theory, renamed, drafts, trusted, PROVER)
        return theory

    def _opened(self, state: State) -> set[str]:
        return state.modules.keys() - state.naming.closed

    def _closed(self, alias: str | None) -> frozenset[str]:
        opened = self._opened(self._step.state)
        if alias is None:
            opened |= {self._module.path, *self._opened(self._module.step.state)}
        return frozenset(self._modules.keys() - opened)

    def _notation(self, alias: str | None) -> Notation:
        """What the module adds. Abbreviations are names, so they come even where the rest does not."""
        path, theirs = self._module.path, self._module.step.state
        opened = self._opened(self._step.state)
        if alias is None and path not in opened:
            shared = [theirs.modules[part].step.state.notation for part in opened & self._opened(theirs)]
            added = novelties(theirs.notation, shared)
        else:
            added = Notation(abbreviations=theirs.notation.abbreviations)
        return self._renaming(theirs, path).notation(added)


def _identities(path: str, last: Step) -> list[Identity]:
    return [Identity(path, name) for stretch in stretches(last) for name in stretch.names]


def _hidden(module: Module, theirs: Table, hiding: Collection[str]) -> set[str]:
    """A type takes its recursor along, since a new type of that name brings one too."""
    offered = {name: names.primary for names in theirs.values() for name in names.given}
    hidden = set(hiding)
    for name in hiding:
        if name not in offered:
            raise _not_offered(name, offered)
        declaration = module.step.state.signature.get(offered[name])
        if declaration is not None and declaration.role is Role.INDUCTIVE:
            hidden.add(f"{name}_rec")
    return hidden


def _not_offered(name: str, offered: Collection[str]) -> Refusal:
    from difflib import get_close_matches

    close = get_close_matches(name, list(offered), 1, 0.7)
    hint = Message("did you mean `{}`?", *close) if close else "`hiding` takes all the names up to the `;`"
    return Refusal(Code.SCOPE, Message("the module has no `{}` to hide", name), hint=hint)
