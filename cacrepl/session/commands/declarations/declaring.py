"""Admits one axiom, definition or theorem, whether a command or a proof gave it."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.admission.admit import admit
from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration, Role
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Pi, Sym, Term, Var
from cacrepl.session.context import Context, Reply
from cacrepl.session.dispatch import require_no_notation, taken_by_variable
from cacrepl.session.state import State
from cacrepl.syntax.tree import Name


def define(context: Context, name: Name, role: Role, type: Term, body: Term | None, doc: str) -> Reply:
    """Admits a declaration, abstracted over the variables it uses. It also closes the open proof, if any."""
    require_fresh(context.state, name)
    used = needed_variables(type, body or type)
    declaration = Declaration(name.text, bind(Pi, used, type), role, body and bind(Lam, used, body), doc=doc)
    state = replace(context.state, theory=admit(context.state.theory, [declaration]), proof=None)
    try:
        state.require_system(Sym(name.text), declaration.body or declaration.type)
        if context.strict and role is Role.THEOREM:
            _require_no_assumptions(state, name)
    except Refusal as refusal:
        refusal.signature = state.signature
        raise
    warnings = _hidden_premises(name, type, used) if context.strict and role is Role.THEOREM else ()
    if context.is_silent:
        return Reply(state, warnings=warnings)
    return Reply(
        state, f"{role} {name.text} : {context.printer(state, state.environment).brief(declaration.type)}", warnings
    )


def require_fresh(state: State, name: Name) -> None:
    try:
        if name.text in state.signature:
            hint = Message("choose another name, or go back to before it with `reset {};`", name.text)
            raise Refusal(Code.SCOPE, Message("`{}` is already declared", name.text), hint=hint)
        if any(variable.name == name.text for variable in state.environment):
            raise taken_by_variable(name.text)
        require_no_notation(state, name.text)
    except Refusal as refusal:
        refusal.span = name.span
        raise


def _require_no_assumptions(state: State, name: Name) -> None:
    from cacrepl.admission.assumptions import assumptions

    if found := assumptions(state.theory, name.text):
        raise Refusal(
            Code.ASSUMPTION,
            Message("`--strict` refuses `{}`, which rests on something unproved", name.text),
            notes=[Message("`{}`: {}", assumption.name, assumption.reason) for assumption in found],
            hint="prove each of them, or give it the rules it lacks",
            span=name.span,
        )


def _hidden_premises(name: Name, statement: Term, used: list[Var]) -> tuple[Message, ...]:
    """For whoever marks homework: `variable h : False;` proves any statement as written, though not as declared."""
    stated = set(needed_variables(statement))
    hidden = " ".join([variable.name for variable in used if variable not in stated])
    return (Message("`{}` also assumes the variables that its proof uses: {}", name.text, hidden),) if hidden else ()
