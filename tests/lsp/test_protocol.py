"""A real client talks to `cacrepl lsp`. One server serves most tests, since it takes a second to start."""

import asyncio
import sys
from itertools import count

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

from cacrepl.cli import main

pytestmark = pytest.mark.asyncio(loop_scope="module")

SERVER = ClientServerConfig([sys.executable, "-m", "cacrepl", "lsp", "--stdio", "--timeout", "0"])
NAT = "inductive nat : * | zero : nat | succ : nat -> nat; numerals zero succ;\n"
LOOP = NAT + "trust termination symbol spin : nat -> nat | spin n --> spin n;\ncheck wrong;\neval spin 0;\n"
NUMBERS = count()


@pytest_lsp.fixture(config=SERVER, scope="module", loop_scope="module")
async def client(lsp_client: LanguageClient):
    capabilities = client_capabilities("visual-studio-code")
    lsp_client.offered = (await lsp_client.initialize_session(types.InitializeParams(capabilities))).capabilities
    yield
    await lsp_client.shutdown_session()


@pytest_lsp.fixture(config=SERVER, loop_scope="module")
async def utf8_client(lsp_client: LanguageClient):
    capabilities = types.ClientCapabilities(general=types.GeneralClientCapabilities(position_encodings=["utf-8"]))
    lsp_client.offered = (await lsp_client.initialize_session(types.InitializeParams(capabilities))).capabilities
    yield
    await lsp_client.shutdown_session()


class File:
    def __init__(self, client, text, uri=None):
        self.client, self.uri = client, uri or f"untitled:{next(NUMBERS)}"
        self.id, self.version = types.TextDocumentIdentifier(self.uri), 1
        client.text_document_did_open(types.DidOpenTextDocumentParams(types.TextDocumentItem(self.uri, "cac", 1, text)))

    def change(self, change):
        self.version += 1
        self.client.diagnostics.pop(self.uri, None)
        target = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(target, [change]))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def diagnostics(self):
        """The next that are published."""
        async with asyncio.timeout(60):
            while self.uri not in self.client.diagnostics:
                await asyncio.sleep(0.005)
        return list(self.client.diagnostics.pop(self.uri))

    async def hover(self, line, column):
        return await self.client.text_document_hover_async(types.HoverParams(self.id, types.Position(line, column)))


def span(line, start, end):
    return types.Range(types.Position(line, start), types.Position(line, end))


async def test_diagnostics_follow_the_edits(client):
    file = File(client, "axiom A : *;\r\n/* e\u0301𝔹\u2028 */ check B;\r\n")
    [error] = await file.diagnostics()
    assert (error.code, error.range, error.severity) == ("scope", span(1, 18, 19), types.DiagnosticSeverity.Error)
    file.change(types.TextDocumentContentChangePartial(error.range, "A"))
    assert await file.diagnostics() == []
    file.change(types.TextDocumentContentChangeWholeDocument("check;"))
    assert [each.code for each in await file.diagnostics()] == ["syntax"]
    file.close()
    assert await file.diagnostics() == []


async def test_columns_are_in_the_negotiated_encoding(utf8_client):
    file = File(utf8_client, "axiom 𝔹 : *; check B;")
    assert utf8_client.offered.position_encoding == "utf-8"
    assert (await file.diagnostics())[0].range == span(0, 22, 23)
    assert (await file.hover(0, 6)).range == span(0, 6, 10)
    File(utf8_client, LOOP)  # and the server must still shut down


async def test_hover_has_the_type_the_documentation_and_the_goals(client):
    file = File(client, "/// A type.\naxiom A : *;\ntheorem t : A -> A;\nintro a; exact (a : A); qed;")
    text = (await file.hover(3, 20)).contents.value
    assert text.startswith("```cac\naxiom A : *\n```\n\nA type.\n\n```text\ngoal 1 of 1\n  a : A")
    parameters = {"textDocument": {"uri": file.uri}, "position": {"line": 3, "character": 8}}
    assert "a : A" in (await client.protocol.send_request_async("cacrepl/goals", parameters)).goals
    assert await file.hover(0, 5) is None


async def test_a_definition_in_the_library(client):
    file = File(client, "import bool;\ncheck true;")
    found = await client.text_document_definition_async(types.DefinitionParams(file.id, types.Position(1, 7)))
    assert found.uri.endswith("/bool.cac") and found.range.end.character - found.range.start.character == len("true")


async def test_completion_of_names_and_escapes(client):
    file = File(client, NAT + "check su;\ncheck \\lambda")

    async def offers(*place):
        return (
            await client.text_document_completion_async(types.CompletionParams(file.id, types.Position(*place)))
        ).items

    assert [(item.label, item.detail) for item in await offers(1, 8)] == [("succ", ": nat → nat")]
    [escape] = await offers(2, 13)
    assert (escape.filter_text, escape.text_edit) == ("\\lambda", types.TextEdit(span(2, 6, 13), "λ"))


async def test_outline_and_semantic_tokens(client):
    file = File(client, "inductive u : *\n | it : u;")
    [symbol] = await client.text_document_document_symbol_async(types.DocumentSymbolParams(file.id))
    assert (symbol.name, symbol.selection_range, symbol.children[0].name) == ("u", span(0, 10, 11), "it")
    data = (await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(file.id))).data
    names = client.offered.semantic_tokens_provider.legend.token_types
    assert [(*data[at : at + 3], names[data[at + 3]], data[at + 4]) for at in range(0, len(data), 5)] == [
        *[(0, 0, 9, "keyword", 0), (0, 10, 1, "type", 1), (0, 4, 1, "type", 0)],
        *[(1, 3, 2, "enumMember", 1), (0, 5, 1, "type", 0)],
    ]


async def test_a_quick_fix_removes_its_error(client):
    file = File(client, "check true;")
    [error] = await file.diagnostics()
    request = types.CodeActionParams(file.id, error.range, types.CodeActionContext([error]))
    [action] = await client.text_document_code_action_async(request)
    [edit] = action.edit.changes[file.uri]
    file.change(types.TextDocumentContentChangePartial(edit.range, edit.new_text))
    assert (action.title, await file.diagnostics()) == ("Add `import bool;`", [])


async def test_an_endless_command_holds_up_nothing_but_what_follows_it(client):
    file = File(client, LOOP)
    published = []
    while [each.range for each in published[1:]] != [span(3, 0, 12)]:  # a busy machine reports earlier stages too
        published = await file.diagnostics()
    error, note = published
    assert (error.code, note.severity) == ("scope", types.DiagnosticSeverity.Information)
    assert "spin : nat → nat" in (await file.hover(3, 6)).contents.value
    assert await File(client, NAT).diagnostics() == []
    file.change(types.TextDocumentContentChangeWholeDocument(LOOP.replace("eval", "check")))
    assert [each.code for each in await file.diagnostics()] == ["scope"]


async def test_saving_a_module_checks_the_files_that_import_it(client, tmp_path):
    file = File(client, "import m; check A;", (tmp_path / "f.cac").as_uri())
    assert [each.code for each in await file.diagnostics()] == ["import", "scope"]
    (tmp_path / "m.cac").write_text("axiom A : *;")
    client.text_document_did_save(types.DidSaveTextDocumentParams(types.TextDocumentIdentifier("file:///m.cac")))
    assert await file.diagnostics() == []


async def test_a_question_about_a_closed_file_is_an_error(client):
    file = File(client, "")
    file.close()
    with pytest.raises(JsonRpcInvalidParams):
        await file.hover(0, 0)


async def test_without_the_extra_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygls", None)
    assert main(["lsp"]) == 2
    assert "cacrepl[lsp]" in capsys.readouterr().err
