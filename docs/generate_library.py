"""Rewrites the reference in library.md from stdlib/. The text above `MARKER` is kept."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from cacrepl import Session
from cacrepl.syntax.commands import Command, Declare, Tactic
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import read_source

PAGE = Path(__file__).with_name("library.md")
LIBRARY = PAGE.parent.parent / "stdlib"
MARKER = "<!-- The rest is written by `python docs/generate_library.py`. Edit stdlib/ instead. -->\n"


@dataclass
class Module:
    name: str
    comment: list[str]  # the lines that open the file; the first sentence is its summary
    imports: list[str] = field(default_factory=list)
    definitions: list[str] = field(default_factory=list)
    theorems: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return " ".join(self.comment).split(". ")[0].removesuffix(".")


def page(session: Session) -> str:
    paths = sorted(LIBRARY.glob("*.cac"), key=lambda path: path.stem.lower())
    result = session.run("import " + " ".join(path.stem for path in paths) + ";")[-1]
    if not result.ok:
        raise SystemExit(result.output)
    modules = [read_module(path, session.state.notation) for path in paths]
    introduction = PAGE.read_text("utf-8").partition(MARKER)[0]
    parts = [*overview(modules), *operators(session.state.notation), *[part for it in modules for part in section(it)]]
    return introduction + MARKER + "\n" + "\n\n".join(parts) + "\n"


def read_module(path: Path, notation: Notation) -> Module:
    reader = Reader(read_source(str(path)))
    text = reader.source.text
    opening = takewhile(lambda line: line.startswith("// "), text.splitlines())
    module = Module(path.stem, [line.removeprefix("// ") for line in opening])
    proving = False
    while command := reader.read(notation, proving=proving):
        opens_proof = isinstance(command, Declare) and command.word == "theorem" and command.body is None
        proving = opens_proof or (proving and command.word != "qed")
        if command.word == "import":
            module.imports += reader.text.removesuffix(";").split()[1:]
        elif isinstance(command, Declare) and command.word == "theorem":
            meaning = " ".join(command.doc.split()).replace("|", "\\|")
            module.theorems.append(f"| `{command.names[0].text}` | {cell(statement(command, text))} | {meaning} |")
        elif not is_proof_step(command):
            gap = "\n" if reader.text.startswith("///") else ""
            module.definitions.append(gap + reader.text)
    return module


def is_proof_step(command: Command) -> bool:
    return isinstance(command, Tactic) or command.word == "qed"


def statement(theorem: Declare, text: str) -> str:
    """The binders and the type, as written."""
    start = theorem.names[0].span.end
    end = text.rindex(":=", start, theorem.body.span.start) if theorem.body else theorem.span.end - 1
    return " ".join(text[start:end].split()).removeprefix(": ")


def cell(code: str) -> str:
    return "`" + code.replace("|", "\\|") + "`"


def link(name: str) -> str:
    return f"[{name}](#{name.lower()})"


def overview(modules: list[Module]) -> Iterator[str]:
    yield "## Modules"
    yield f"There are {len(modules)} modules, with {sum(len(module.theorems) for module in modules)} theorems."
    rows = [f"| {link(module.name)} | {len(module.theorems) or ''} | {module.summary} |" for module in modules]
    yield "\n".join(["| module | theorems | contents |", "| --- | --- | --- |", *rows])


def operators(notation: Notation) -> Iterator[str]:
    spellings: dict[tuple[int, str, str], list[str]] = {}
    for operator in notation.operators:
        spellings.setdefault((operator.level, operator.fixity, operator.symbol), []).append(cell(operator.text))
    rows = [
        f"| {level} | {fixity} | {' '.join(texts)} | `{symbol}` |"
        for (level, fixity, symbol), texts in sorted(spellings.items())
    ]
    yield "## Operators"
    yield "A higher level binds tighter."
    yield "\n".join(["| level | fixity | spellings | symbol |", "| --- | --- | --- | --- |", *rows])


def section(module: Module) -> Iterator[str]:
    yield f"## {module.name}"
    yield "\n".join(module.comment)
    imports = " Imports " + ", ".join(map(link, module.imports)) + "." if module.imports else ""
    yield f"[Source](../stdlib/{module.name}.cac).{imports}"
    if module.definitions:
        yield "```\n" + "\n".join(module.definitions).strip() + "\n```"
    if module.theorems:
        yield "\n".join(["| theorem | statement | meaning |", "| --- | --- | --- |", *module.theorems])


if __name__ == "__main__":
    PAGE.write_text(page(Session()), "utf-8", newline="\n")
