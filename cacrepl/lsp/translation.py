"""The document model's answers in the protocol's types, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lsprotocol import types

from cacrepl.document.cursor import Completion, Description
from cacrepl.document.problems import Problem
from cacrepl.document.structure import KINDS, Heading, Highlight
from cacrepl.document.text import Edit, Position, Range

_TOKEN_TYPES = {"constructor": "enumMember", "module": "namespace"}  # the protocol knows the others by our names
LEGEND = types.SemanticTokensLegend([_TOKEN_TYPES.get(kind, kind) for kind in KINDS], ["declaration"])

_SYMBOL_KINDS = {
    "inductive": types.SymbolKind.Enum,
    "constructor": types.SymbolKind.EnumMember,
    "theorem": types.SymbolKind.Constant,
    "axiom": types.SymbolKind.Constant,
    "variable": types.SymbolKind.Variable,
}
_COMPLETION_KINDS = {
    "inductive": types.CompletionItemKind.Enum,
    "constructor": types.CompletionItemKind.EnumMember,
    "theorem": types.CompletionItemKind.Constant,
    "axiom": types.CompletionItemKind.Constant,
    "variable": types.CompletionItemKind.Variable,
    "keyword": types.CompletionItemKind.Keyword,
    "module": types.CompletionItemKind.Module,
    "escape": types.CompletionItemKind.Operator,
    "path": types.CompletionItemKind.File,
}


def read_position(position: types.Position) -> Position:
    return Position(position.line, position.character)


def read_range(range_: types.Range) -> Range:
    return Range(read_position(range_.start), read_position(range_.end))


def write_range(range_: Range) -> types.Range:
    return types.Range(types.Position(*range_.start), types.Position(*range_.end))


def text_edit(edit: Edit) -> types.TextEdit:
    return types.TextEdit(write_range(edit.range), edit.text)


def diagnostic(problem: Problem) -> types.Diagnostic:
    severity = types.DiagnosticSeverity.Warning if problem.code is None else types.DiagnosticSeverity.Error
    return types.Diagnostic(write_range(problem.range), problem.message, severity, problem.code, source="cacrepl")


def progress_note(range_: Range) -> types.Diagnostic:
    message = "still checking this command; those after it have to wait"
    return types.Diagnostic(write_range(range_), message, types.DiagnosticSeverity.Information, source="cacrepl")


def hover(description: Description | None, goals: str | None, *, markdown: bool) -> types.Hover | None:
    def block(code: str | None, language: str) -> str | None:
        fence = "`" * max([3, *[len(run) + 1 for run in re.findall("`+", code or "")]])
        return f"{fence}{language}\n{code}\n{fence}" if code and markdown else code

    parts = [block(description.code, "cac"), description.documentation] if description else []
    text = "\n\n".join(filter(None, [*parts, block(goals, "text")]))
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    range_ = write_range(description.range) if description else None
    return types.Hover(types.MarkupContent(kind, text), range_) if text else None


def completion_item(completion: Completion) -> types.CompletionItem:
    return types.CompletionItem(
        completion.label,
        kind=_COMPLETION_KINDS.get(completion.kind, types.CompletionItemKind.Function),
        detail=completion.detail or None,
        # An escape is matched by the `\name` that its label ends in, as the symbol is not what was typed.
        filter_text=completion.label.split()[-1] if completion.kind == "escape" else None,
        text_edit=text_edit(completion.edit),
    )


def document_symbol(heading: Heading) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        heading.name,
        _SYMBOL_KINDS.get(heading.kind, types.SymbolKind.Function),
        write_range(heading.range),
        write_range(heading.name_range),
        heading.detail,
        children=[document_symbol(child) for child in heading.children],
    )


def semantic_tokens(highlights: Iterable[Highlight]) -> types.SemanticTokens:
    """Five numbers for each, its place being relative to the one before."""
    data: list[int] = []
    previous = Position(0, 0)
    for (start, end), kind, declares in highlights:
        column = start.column - previous.column if start.line == previous.line else start.column
        data += [start.line - previous.line, column, end.column - start.column, KINDS.index(kind), int(declares)]
        previous = start
    return types.SemanticTokens(data)
