"""`import`, which also brings in the edits to a file that came in earlier."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from cacrepl.kernel.refusal import Message, Refusal, Span
from cacrepl.session.context import Context, Reply
from cacrepl.session.entries import Entry, Origin, Request
from cacrepl.session.files.library import find_module
from cacrepl.session.files.modules import load_module
from cacrepl.session.files.replay import before_first, replay
from cacrepl.session.linking.plain import linked_plainly
from cacrepl.session.linking.requests import requests
from cacrepl.session.state import Module, State, Step
from cacrepl.syntax.commands import Words

_NOT_IMPORTED = ("variable", "clear", "set")


def import_(context: Context, command: Words) -> Reply:
    found = _modules(context, command)
    wanted = {path: part for _, module, _ in found for path, part in module.closure.items()}
    step, notes, warnings = _refreshed(context, wanted)
    imports = tuple([(request, module.path) for request, module, _ in found])
    entry, state = _entry(context.origin, imports), step.state
    for request, module, span in found:
        with _pointing_at(span):
            state = _brought_in(Step(state, entry, step), request, module)
    warnings += [
        Message("the variable `{}` hides the imported symbol of that name", variable.name)
        for variable in state.environment
        if variable.name in state.signature and variable.name not in context.state.signature
    ]
    is_news = state is not step.state or not _has_imported(step, entry)
    if step is context.history.step:
        return Reply(state if is_news else None, warnings=tuple(warnings), imports=imports)
    return Reply(output="\n".join(notes), warnings=tuple(warnings), step=Step(state, entry, step) if is_news else step)


def _modules(context: Context, command: Words) -> list[tuple[Request, Module, Span]]:
    def is_module(name: str) -> bool:
        return find_module(context.host, context.origin.folder, Request(name, quoted=False)) is not None

    found = []
    for request, span in requests(command, is_module):
        with _pointing_at(span):
            found.append((request, load_module(context.host, context.origin, request), span))
    return found


def _has_imported(step: Step, entry: Entry) -> bool:
    """A module that came in by way of another is asked for in its own right: an edit may take it from the other."""
    asked = {
        (path, request.alias, request.hiding)
        for earlier in step.entries()
        if earlier.origin.path == entry.origin.path
        for request, path in earlier.imports
    }
    return all((path, request.alias, request.hiding) in asked for request, path in entry.imports)


@contextmanager
def _pointing_at(span: Span) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.span = span
        raise


def _entry(origin: Origin, imports: tuple[tuple[Request, str], ...]) -> Entry:
    return Entry("import", "import " + " ".join([str(request) for request, _ in imports]) + ";", origin, imports)


def _brought_in(step: Step, request: Request, module: Module) -> State:
    is_plain = request.alias is None and not request.hiding
    if is_plain and step.state.naming.is_plain and module.step.state.naming.is_plain:
        return linked_plainly(step.state, module)
    from cacrepl.session.linking.qualified import linked

    return linked(step, module, request.alias, request.hiding)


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
