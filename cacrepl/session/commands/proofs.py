"""Proof mode: opening a proof, the tactics, `goals`, `qed` and `abort`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.elaboration.mistakes import NotAFunction, UnknownName
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Pi
from cacrepl.render.goals import goal_lines
from cacrepl.session.commands.declarations.declaring import define
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.advice.habits import ONE_TERM, tactic_hint
from cacrepl.syntax.commands import Command, Declare, Query, Tactic, Words
from cacrepl.syntax.tree import Apply, Name
from cacrepl.syntax.words import TACTIC_WORDS
from cacrepl.tactics.engine.auxiliaries import with_auxiliaries
from cacrepl.tactics.engine.proof import Proof
from cacrepl.tactics.run import run_tactic


def open_proof(context: Context, command: Declare) -> Reply:
    name = command.names[0]
    if command.type is None:
        raise Refusal(Code.SYNTAX, Message("`{}` needs a statement after `:`", name.text), span=name.span)
    elaborator = context.elaborator()
    with elaborator.binding(command.bindings) as (variables, styles):
        conclusion = elaborator.check_type(command.type)
    statement = elaborator.finish(bind(Pi, variables, conclusion, styles))
    Checker(context.state.signature, context.state.environment).sort_of(statement)
    context.state.require_system(statement)
    return _showing(context, Proof.start(name.text, statement, len(variables), context.state.environment, command.doc))


def tactic(context: Context, command: Tactic) -> Reply:
    state, proof = context.state, _open(context, command)
    if not proof.goals:
        raise Refusal(Code.TACTIC, "there is no goal left", hint="close the proof with `qed;`")
    try:
        return _showing(context, run_tactic(state.theory, state.notation, proof, command))
    except UnknownName as refusal:
        if refusal.name == proof.name:
            refusal.hint = Message("a theorem cannot be used in its own proof; `induction` gives a hypothesis instead")
        raise
    except NotAFunction as refusal:
        if not refusal.is_foreign and (word := _given_two_terms(command, refusal)):
            refusal.hint = Message("{}", ONE_TERM[word])
        raise


def _given_two_terms(command: Tactic, refusal: NotAFunction) -> str | None:
    """The tactic whose second term was taken for an argument of its first."""
    if command.word in ONE_TERM and type(command.term) is Apply and command.term.args[0].span == refusal.span:
        return command.word
    return next(filter(None, [_given_two_terms(inner, refusal) for inner in command.tactics]), None)


def term_in_proof(context: Context, command: Query) -> Reply:
    """A bare term is evaluated, but it may well be another system's tactic."""
    from difflib import get_close_matches

    from cacrepl.session.commands.questions.queries import eval

    head = command.term.head if type(command.term) is Apply else command.term
    word = head.text if type(head) is Name else ""
    advice = tactic_hint(word)
    if word in context.state.signature or any(variable.name == word for variable in context.variables):
        reply = eval(context, command)
        warning = Message("`{}` is not a tactic, so it was evaluated; {}", word, advice or "")
        return replace(reply, warnings=(*reply.warnings, warning)) if advice else reply
    if advice is None and word and (close := get_close_matches(word, TACTIC_WORDS, 1, 0.8)):
        advice = f"did you mean `{close[0]}`?"
    if advice is None:
        return eval(context, command)
    raise Refusal(Code.SCOPE, Message("`{}` is not a tactic", word), hint=advice, span=head.span)


def goals(context: Context, command: Words) -> Reply:
    return Reply(output=_goals_text(context, _open(context, command), every_context=True))


def qed(context: Context, command: Words) -> Reply:
    state, proof = context.state, _open(context, command)
    if proof.goals:
        raise Refusal(
            Code.UNSOLVED,
            Message("the proof of `{}` is not finished", proof.name),
            notes=[Message("still to prove: {}", goal.shown(goal.type)) for goal in proof.goals],
            hint="`goals;` shows what is left, `admit;` skips a goal and `abort;` gives the proof up",
        )
    name = Name(command.span, proof.name)
    if proof.admitted:
        reply = define(context, name, Role.THEOREM, proof.statement, None, proof.doc)
        warning = Message("`{}` is admitted, not proved: `assumptions` lists it wherever it is used", proof.name)
        return replace(reply, warnings=(*reply.warnings, warning))
    state = replace(state, theory=with_auxiliaries(state.theory, proof.auxiliaries))
    return define(replace(context, state=state), name, Role.THEOREM, proof.statement, proof.term(), proof.doc)


def abort(context: Context, command: Words) -> Reply:
    return Reply(replace(context.state, proof=None), f"gave up the proof of {_open(context, command).name}")


def _open(context: Context, command: Command) -> Proof:
    if context.state.proof is None:
        raise Refusal(
            Code.TACTIC,
            Message("`{}` belongs in a proof, and none is open", command.word),
            hint="open one with a statement that has no `:=`, as in `theorem same (A : *) : A -> A;`",
        )
    return context.state.proof


def _showing(context: Context, proof: Proof) -> Reply:
    output = "" if context.is_silent else _goals_text(context, proof, every_context=False)
    return Reply(replace(context.state, proof=proof), output, proof.warnings)


def _goals_text(context: Context, proof: Proof, *, every_context: bool) -> str:
    lines = goal_lines(
        proof.goals, lambda goal: context.printer(variables=goal.variables), context.width, every_context
    )
    return "\n".join(lines)
