"""The requests and notifications. Each finds its file, asks the document model on another thread, and translates."""

from __future__ import annotations

from asyncio import to_thread
from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from cacrepl import __version__
from cacrepl.document import cursor, structure
from cacrepl.document.definitions import definition
from cacrepl.document.document import Document
from cacrepl.document.fixes import fixes
from cacrepl.document.problems import problems
from cacrepl.document.snapshot import Snapshot
from cacrepl.document.text import Edit, Position
from cacrepl.kernel.refusal import Span
from cacrepl.lsp import translation
from cacrepl.lsp.files import OpenFile

GOALS = "cacrepl/goals"

Handler = Callable[..., object]
_HANDLERS: list[tuple[str, object, Handler]] = []


class Server(LanguageServer):
    def __init__(self, make_document: Callable[..., Document]) -> None:
        # pygls divides lines otherwise than the protocol does, so it is given no edits to apply.
        super().__init__("cacrepl", __version__, types.TextDocumentSyncKind.Full)
        self.make_document = make_document
        self.files: dict[str, OpenFile] = {}
        self.was_shut_down = False
        self._published: dict[str, types.PublishDiagnosticsParams] = {}
        for method, options, handler in _HANDLERS:
            self.feature(method, options)(handler)

    def file(self, uri: str) -> OpenFile:
        if uri not in self.files:
            raise JsonRpcInvalidParams(f"{uri} is not open")
        return self.files[uri]

    def close(self, uri: str) -> None:
        self._published.pop(uri, None)
        if file := self.files.pop(uri, None):
            file.close()

    def client_has(self, capability: str) -> Any:
        part: Any = self.client_capabilities
        for name in capability.split("."):
            part = getattr(part, name, None)
        return part

    def publish(self, file: OpenFile) -> None:
        snapshot = file.document.snapshot
        diagnostics = [translation.diagnostic(problem) for problem in problems(snapshot)]
        if snapshot.pending is not None and file.is_held_up():
            running = Span(snapshot.pending.start, snapshot.pending.end)
            diagnostics.append(translation.progress_note(snapshot.text.range(running)))
        message = types.PublishDiagnosticsParams(file.uri, diagnostics, file.version)
        if snapshot.is_finished or message != self._published.get(file.uri):
            self._published[file.uri] = message
            self.text_document_publish_diagnostics(message)
        if snapshot.is_finished and file.was_answered_early:
            file.was_answered_early = False
            if self.client_has("workspace.semantic_tokens.refresh_support"):
                self.workspace_semantic_tokens_refresh(None)


def serve(make_document: Callable[..., Document]) -> int:
    server = Server(make_document)
    try:
        server.start_io()
    finally:
        for uri in list(server.files):
            server.close(uri)
    return 0 if server.was_shut_down else 1


def _handles(method: str, options: object = None) -> Callable[[Handler], Handler]:
    """pygls passes the server to a handler whose first parameter is named `ls`."""

    def register(handler: Handler) -> Handler:
        _HANDLERS.append((method, options, handler))
        return handler

    return register


@_handles(types.SHUTDOWN)
def _shut_down(ls: Server, _: None) -> None:
    ls.was_shut_down = True


@_handles(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    item, encoding = params.text_document, types.PositionEncodingKind(ls.workspace.position_encoding).value
    ls.close(item.uri)
    document = ls.make_document(item.text, to_fs_path(item.uri), encoding=encoding)
    file = ls.files[item.uri] = OpenFile(item.uri, document, ls.publish)
    file.version = item.version
    file.check()


@_handles(types.TEXT_DOCUMENT_DID_CHANGE)
def _changed(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    file = ls.file(params.text_document.uri)
    for change in params.content_changes:
        text = change.text
        if isinstance(change, types.TextDocumentContentChangePartial):
            text = file.document.snapshot.text.after(Edit(translation.read_range(change.range), text))
        file.document.edit(text)
    file.version = params.text_document.version
    file.check()


@_handles(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    _check_imports(ls, but=params.text_document.uri)


@_handles(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def _changed_on_disk(ls: Server, _: types.DidChangeWatchedFilesParams) -> None:
    _check_imports(ls)


def _check_imports(ls: Server, but: str | None = None) -> None:
    for file in ls.files.values():
        if file.uri != but:
            file.document.files_changed()
            file.check()


@_handles(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.close(params.text_document.uri)
    ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


async def _checked_up_to(ls: Server, uri: str, position: Position) -> Snapshot:
    return await ls.file(uri).snapshot(lambda snapshot: snapshot.has_checked(position))


@_handles(types.TEXT_DOCUMENT_HOVER)
async def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    position = translation.read_position(params.position)
    snapshot = await _checked_up_to(ls, params.text_document.uri, position)
    description = await to_thread(cursor.describe, snapshot, position)
    goals = await to_thread(cursor.goals, snapshot, position)
    formats = ls.client_has("text_document.hover.content_format") or [types.MarkupKind.Markdown]
    return translation.hover(description, goals, markdown=types.MarkupKind.Markdown in formats)


@_handles(GOALS)
async def _goals(ls: Server, params: Any) -> dict[str, str | None]:
    """It has the parameters of a hover. As pygls does not know it, their fields keep the protocol's names."""
    position = translation.read_position(params.position)
    snapshot = await ls.file(params.textDocument.uri).snapshot(lambda snapshot: snapshot.knows_scope(position))
    return {"goals": await to_thread(cursor.goals, snapshot, position)}


@_handles(types.TEXT_DOCUMENT_DEFINITION)
async def _definition(ls: Server, params: types.DefinitionParams) -> types.Location | None:
    uri, position = params.text_document.uri, translation.read_position(params.position)
    found = await to_thread(definition, await _checked_up_to(ls, uri, position), position)
    if found is None:
        return None
    return types.Location((found.path and from_fs_path(found.path)) or uri, translation.write_range(found.range))


@_handles(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["\\"]))
async def _completion(ls: Server, params: types.CompletionParams) -> types.CompletionList:
    position = translation.read_position(params.position)
    snapshot = await ls.file(params.text_document.uri).snapshot(lambda snapshot: snapshot.knows_scope(position))
    found = await to_thread(cursor.completions, snapshot, position) or []
    # Incomplete, since a longer prefix may bring what did not fit in the list, or turn `\x` into a name.
    return types.CompletionList(is_incomplete=True, items=[translation.completion_item(each) for each in found])


@_handles(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def _outline(ls: Server, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    snapshot = await ls.file(params.text_document.uri).snapshot(lambda snapshot: snapshot.is_finished)
    return [translation.document_symbol(heading) for heading in await to_thread(structure.outline, snapshot) or []]


@_handles(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, translation.LEGEND)
async def _semantic_tokens(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    file = ls.file(params.text_document.uri)
    snapshot = await file.snapshot(lambda snapshot: snapshot.is_finished)
    file.was_answered_early = not snapshot.is_finished
    highlights = await to_thread(structure.highlights, snapshot)
    return translation.semantic_tokens(highlights or [])


@_handles(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
async def _quick_fixes(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    uri, selection = params.text_document.uri, translation.read_range(params.range)
    snapshot = await _checked_up_to(ls, uri, selection.end)
    return [
        types.CodeAction(
            fix.title,
            types.CodeActionKind.QuickFix,
            params.context.diagnostics or None,
            edit=types.WorkspaceEdit({uri: [translation.text_edit(fix.edit)]}),
        )
        for fix in await to_thread(fixes, snapshot, selection) or []
    ]
