"""`save` and `export`. They only prepare a document: the session writes it once the command is accepted."""

from __future__ import annotations

import os
from dataclasses import replace

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.context import Context, Document, Reply
from cacrepl.session.dispatch import dispatch
from cacrepl.session.files.scripts import script
from cacrepl.session.files.writing import destination
from cacrepl.syntax.commands import Text, Words, Wrapped

_EXPORTED = ("derive", "why", "steps", "graph")
_FORMATS = ("tex", "html", "svg", "dot", "txt", "json")


def save(context: Context, command: Words) -> Reply:
    name = _file_name(command, 'save "f.cac";')
    path = destination(context, name)
    if context.origin.from_file and not path.lower().endswith(".cac"):
        # Otherwise a stranger could leave a program, written in comments, where another tool would run it.
        raise Refusal(Code.IO, "a file may save only to a name that ends in `.cac`", span=name.span)
    if path in context.state.modules:
        raise Refusal(
            Code.IO,
            Message('"{}" is imported by this session, so it would import itself', name.text),
            hint="choose another name",
            span=name.span,
        )
    step, proof = context.history.step, context.state.proof
    count = len(step.entries())
    return Reply(
        output=f"saved {count} command{'s' * (count != 1)} to {name.text}",
        warnings=() if proof is None else (Message("the proof of `{}` is saved as it is, still open", proof.name),),
        document=Document(path, script(context.host, step, path), is_script=True),
    )


def export(context: Context, command: Wrapped) -> Reply:
    name = _file_name(command, 'export "f.tex" COMMAND')
    path = destination(context, name)
    extension = os.path.splitext(path)[1].lower().removeprefix(".")
    if extension not in _FORMATS:
        raise Refusal(
            Code.IO,
            Message('the name "{}" does not tell a format', name.text),
            hint="end it in one of: ." + " .".join(_FORMATS),
            span=name.span,
        )
    reply = dispatch(context, command.command) if command.command.word in _EXPORTED else Reply()
    if reply.export is None:
        raise Refusal(
            Code.IO,
            Message("`{}` shows nothing that can be exported", command.command.word),
            hint="`export` goes with `derive`, `why`, `steps` and `graph`",
            span=command.command.span,
        )
    document = Document(path, reply.export(extension), is_script=False)
    return replace(reply, output=f"wrote {name.text}", document=document, export=None)


def _file_name(command: Words | Wrapped, usage: str) -> Text:
    match command.arguments:
        case [Text() as name]:
            return name
    raise misuse(command, usage)
