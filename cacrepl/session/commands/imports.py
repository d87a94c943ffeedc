"""`import`, which also brings in the edits to a file that came in earlier."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from cacrepl.admission.admit import merge
from cacrepl.kernel.refusal import Message, Refusal, Span
from cacrepl.provers.termination import prove
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.context import Context, Reply
from cacrepl.session.entries import Entry, Origin, Request
from cacrepl.session.files.modules import load_module
from cacrepl.session.files.replay import before_first, replay
from cacrepl.session.state import Module, State, Step
from cacrepl.syntax.commands import Text, Words
from cacrepl.syntax.notation import Notation

_NOT_IMPORTED = ("variable", "clear", "set")


def import_(context: Context, command: Words) -> Reply:
    found: list[tuple[Request, Module, Span]] = []
    for argument in command.arguments:
        if isinstance(argument, int):
            raise misuse(command, 'import nat "dir/f.cac";')
        request = Request(argument.text, isinstance(argument, Text))
        with _pointing_at(argument.span):
            found.append((request, load_module(context.host, context.origin, request), argument.span))
    wanted = {path: part for _, module, _ in found for path, part in _closure(module).items()}
    step, notes, warnings = _refreshed(context, wanted)
    state = step.state
    for _, module, span in found:
        with _pointing_at(span):
            state = _brought_in(state, module)
    warnings += [
        Message("the variable `{}` hides the imported symbol of that name", variable.name)
        for variable in state.environment
        if variable.name in state.signature and variable.name not in context.state.signature
    ]
    imports = tuple([(request, module.path) for request, module, _ in found])
    if step is context.history.step:
        return Reply(None if state is step.state else state, warnings=tuple(warnings), imports=imports)
    if state is not step.state:
        step = Step(state, _entry(context.origin, imports), step)
    return Reply(output="\n".join(notes), warnings=tuple(warnings), step=step)


@contextmanager
def _pointing_at(span: Span) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.span = span
        raise


def _closure(module: Module) -> dict[str, Module]:
    return {**module.step.state.modules, module.path: module}


def _entry(origin: Origin, imports: tuple[tuple[Request, str], ...]) -> Entry:
    return Entry("import", "import " + " ".join([str(request) for request, _ in imports]) + ";", origin, imports)


def _brought_in(state: State, module: Module) -> State:
    if module.path in state.modules:
        return state
    theirs = module.step.state
    shared = [part.step.state.notation for path, part in theirs.modules.items() if path in state.modules]
    return replace(
        state,
        theory=merge(state.theory, theirs.theory, prove),
        notation=_merged_notation(state.notation, theirs.notation, shared),
        modules={**state.modules, **_closure(module)},
    )


def _merged_notation(ours: Notation, theirs: Notation, shared: list[Notation]) -> Notation:
    """What `theirs` only inherits from modules that are here already must not override what came since."""
    inherited = {id(operator) for notation in shared for operator in notation.operators}
    for operator in theirs.operators:
        if id(operator) not in inherited:
            ours = ours.with_operator(operator)
    if theirs.numerals is None or any(theirs.numerals is notation.numerals for notation in shared):
        return ours
    return Notation(ours.operators, theirs.numerals)


def _refreshed(context: Context, wanted: dict[str, Module]) -> tuple[Step, list[str], list[Message]]:
    """The script run again, if it holds another version of a wanted module, or ran that file directly."""
    present = context.history.step
    edited = [path for path, module in present.state.modules.items() if wanted.get(path, module) is not module]
    loaded = () if context.origin.is_module else context.host.loaded
    run = [path for path in wanted if path in loaded and (path in edited or path not in present.state.modules)]
    if not edited and not run:
        return present, [], []

    def is_stale(step: Step) -> bool:
        from_run_file = step.entry is not None and step.entry.origin.path in run
        return from_run_file or any(path in step.state.modules for path in edited)

    base = before_first(present, is_stale)
    entries: list[Entry] = []
    replaced: list[str] = []
    for entry in present.entries(base):
        path = entry.origin.path
        if path is None or path not in run:
            entries.append(entry)
        elif path not in replaced:
            # The file becomes a module, and keeps the variables and options that it gave when run directly.
            replaced.append(path)
            origin = entry.origin._replace(path=None)
            entries.append(_entry(origin, ((Request(os.path.basename(path), quoted=True), path),)))
            own = wanted[path].step.entries()
            entries += [kept._replace(origin=entry.origin) for kept in own if kept.word in _NOT_IMPORTED]
    step, dropped = replay(context.host, base, entries)
    return step, [f"loaded {os.path.basename(path)} again" for path in dict.fromkeys(edited + replaced)], dropped
