"""Checks a module on its own, once for as long as neither it nor anything it imports is edited."""

from __future__ import annotations

import os

from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.render.refusals import report
from cacrepl.session.cache.modules import slot_of
from cacrepl.session.context import Host
from cacrepl.session.entries import Origin, Request
from cacrepl.session.files.library import SUFFIX, find_module, module_names
from cacrepl.session.history import History
from cacrepl.session.reports import word
from cacrepl.session.runner import Runner, open_proof_refusal
from cacrepl.session.state import Module
from cacrepl.syntax.source import Source, read_source


class _InModule(Refusal):
    """A refusal inside a module. Its notes show where, and through which imports."""


def load_module(host: Host, importer: Origin, request: Request) -> Module:
    module = None
    try:
        module = _load(host, importer, request)
    finally:
        host.consulted.append((request, module))
    return module


def _load(host: Host, importer: Origin, request: Request) -> Module:
    path, origin = _located(host, importer, request)
    if path not in host.current:
        text = _text(path)
        module = _known(host, origin, path, text)
        if module is None:
            module = host.checked[path] = _check(host, origin, path, text)
            if slot := slot_of(host, origin, path, text):
                slot.store(module)
        host.current[path] = host.checked[path] = module
    return host.current[path]


def _load_unchecked(host: Host, importer: Origin, request: Request) -> Module | None:
    """The module, if it need not be checked. One that is refused would else be checked once for each importer."""
    try:
        path, origin = _located(host, importer, request)
        if path not in host.current and (module := _known(host, origin, path, _text(path))):
            host.current[path] = host.checked[path] = module
    except Refusal:
        return None
    return host.current.get(path)


def _known(host: Host, origin: Origin, path: str, text: str) -> Module | None:
    """From an earlier command, or from the cache."""
    module = host.checked.get(path)
    if module is not None and module.text == text and _imports_unchanged(host, origin, module):
        return module

    def imported(request: Request) -> Module | None:
        # `as` and `hiding` mean modules where there are such.
        words = ["as"] * (request.alias is not None) + ["hiding"] * bool(request.hiding)
        is_read_otherwise = any(find_module(host, origin.folder, Request(word, quoted=False)) for word in words)
        return None if is_read_otherwise else _load_unchecked(host, origin, request)

    slot = slot_of(host, origin, path, text)
    return None if slot is None else slot.recall(imported)


def _text(path: str) -> str:
    try:
        return read_source(path).text
    except Refusal as refusal:
        raise Refusal(Code.IMPORT if refusal.code is Code.IO else refusal.code, refusal.message) from None


def _located(host: Host, importer: Origin, request: Request) -> tuple[str, Origin]:
    path = find_module(host, importer.folder, request)
    if path is None:
        raise _not_found(importer, request)
    importers = (*importer.importers, importer.path or "")
    if path in importers:
        chain = [os.path.basename(file) for file in (*importers[importers.index(path) :], path)]
        shadows = not request.quoted and request.text in module_names()
        raise Refusal(
            Code.IMPORT,
            Message("the imports go round in a circle: {}", " imports ".join(chain)),
            hint=f"`{chain[0]}` hides the library module of that name: rename the file"
            if shadows
            else "move what the files share into a module of its own",
        )
    return path, Origin(_shown(path), os.path.dirname(path), True, path, importers)


def _imports_unchanged(host: Host, origin: Origin, module: Module) -> bool:
    for request, earlier in module.consulted:
        try:
            now = _load(host, origin, request)
        except Refusal:
            now = None
        if now is not earlier:
            return False
    return True


def _check(host: Host, origin: Origin, path: str, text: str) -> Module:
    runner = Runner(host, Source(origin.name, text), origin)
    history = History()
    proof_start = Span(0, 0)
    outer, host.consulted = host.consulted, []
    try:
        while (outcome := runner.advance(history)) is not None and not outcome.reply.quit:
            if history.step.state.proof is None:
                proof_start = runner.place()
            history = outcome.history
        if (proof := history.step.state.proof) is not None:
            unfinished = open_proof_refusal(proof.name)
            unfinished.span = proof_start
            raise unfinished
        return Module(path, text, tuple(host.consulted), history.step)
    except _InModule as refusal:
        line = runner.source.position(runner.place(refusal).start)[0]
        refusal.notes.append(Message("imported by {}:{}", origin.name, line))
        raise
    except Refusal as refusal:
        span = runner.place(refusal)
        code, message, notes, hint = word(runner.context(history), refusal, text[span.start : span.end])
        inner = report(runner.source, span, code, message, notes, hint, host.width - 2)
        summary = Message("the module `{}` is refused: {}", os.path.basename(path), message)
        raise _InModule(refusal.code, summary, notes=[inner]) from None
    finally:
        host.consulted = outer


def _shown(path: str) -> str:
    try:
        return min(os.path.relpath(path), path, key=len)
    except (OSError, ValueError):  # no current folder, or another drive
        return path


def _not_found(importer: Origin, request: Request) -> Refusal:
    if request.quoted:
        hint = "a path starts from the folder of the importing file"
        if not request.text.lower().endswith(SUFFIX):
            hint = "only files that end in `.cac` can be imported"
        return Refusal(Code.IMPORT, Message('there is no module at "{}"', request.text), hint=hint)
    from difflib import get_close_matches

    library = module_names()
    close = get_close_matches(request.text.lower(), [*module_names(importer.folder), *library], n=1)
    close = [name for name in library if name.lower() == request.text.lower()] or close
    return Refusal(
        Code.IMPORT,
        Message("there is no module `{}`", request.text),
        notes=[f"`{request.text}{SUFFIX}` is not in `{_shown(importer.folder)}`, `-I`, `CACPATH` or the library"],
        hint=f"did you mean `{close[0]}`?" if close else "the library has: " + " ".join(library),
    )
