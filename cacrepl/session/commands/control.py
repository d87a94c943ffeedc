"""`undo`, `reset` and `quit`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.session.commands.arguments import declaration_of, misuse, names_of
from cacrepl.session.context import Context, Reply
from cacrepl.session.files.scripts import gist
from cacrepl.session.state import State, Step
from cacrepl.syntax.commands import Words

_LISTED = 10


def undo(context: Context, command: Words) -> Reply:
    count, *others = command.arguments or (1,)
    if others or not isinstance(count, int):
        raise misuse(command, "undo;` or `undo N;")
    history = context.history
    causes: list[str] = []
    while len(causes) < count:
        if history.earlier is None:
            message = Message("only {} of the commands so far can be taken back", len(causes))
            raise Refusal(Code.SCOPE, message if causes else "there is nothing to undo")
        causes.append(history.cause)
        history = history.earlier
    lines = [f"took back: {gist(cause)}" for cause in causes[:_LISTED]]
    if len(causes) > _LISTED:
        lines.append(f"and {len(causes) - _LISTED} more")
    if history.step.state.proof is not None:
        from cacrepl.session.commands.proofs import goals

        lines.append(goals(replace(context, state=history.step.state), Words(command.span, "goals", ())).output)
    return Reply(output="\n".join(lines), history=history)


def reset(context: Context, command: Words) -> Reply:
    names = names_of(command, "reset;` or `reset f;", at_most=1)
    present = step = context.history.step
    if not names:
        return Reply(output="the session is empty", step=None if present.previous is None else Step())
    name, proof = names[0].text, context.state.proof
    variable = next((variable for variable in context.state.environment if variable.name == name), None)
    if variable is None and not (proof and proof.name == name) and not _declares(context.state, name):
        declaration_of(context, names[0])
    while step.previous is not None and (
        step.state.proof is not None
        or (variable in step.state.environment if variable else _declares(step.state, name))
    ):
        step = step.previous
    count = len(present.entries(step))
    return Reply(output=f"back to before `{name}`: {count} command{'s' * (count != 1)} taken back", step=step)


def _declares(state: State, name: str) -> bool:
    return name in state.signature or name in state.notation.abbreviations


def quit(context: Context, command: Words) -> Reply:
    return Reply(quit=True)
