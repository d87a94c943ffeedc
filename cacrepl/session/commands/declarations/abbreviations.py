"""`abbreviation`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.substitution import bind, open_binder
from cacrepl.kernel.terms import KIND, Lam, Pi, Term, Var
from cacrepl.render.declarations import abbreviation_line
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.commands.declarations.declaring import require_fresh
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Declare
from cacrepl.syntax.forms import Abbreviation
from cacrepl.syntax.tree import SortName


def abbreviation(context: Context, command: Declare) -> Reply:
    name, state = command.names[0], context.state
    require_fresh(state, name)
    declared = _elaborated(context.elaborator(), command)
    for variable in free_variables(declared.value):
        raise Refusal(
            Code.SCOPE,
            Message("`{}` is a variable, but an abbreviation must be closed", variable.name),
            hint=Message("take `{}` as an argument", variable.name),
        )
    _certify(context, declared)
    notation = replace(state.notation, abbreviations={**state.notation.abbreviations, name.text: declared})
    output = "" if context.origin.is_module else abbreviation_line(context.printer(), name.text, declared)
    return Reply(replace(state, notation=notation), output)


def _elaborated(elaborator: Elaborator, command: Declare) -> Abbreviation:
    if command.body is None:
        raise misuse(command, "abbreviation a (x : A) := t;")
    with elaborator.binding(command.bindings) as (variables, styles):
        if command.type is None:
            body, type_ = elaborator.infer(command.body)
        else:
            is_top = isinstance(command.type, SortName) and command.type.is_kind
            type_ = KIND if is_top else elaborator.check_type(command.type)
            body = elaborator.check(command.body, type_)
    value = elaborator.finish(bind(Lam, variables, body, styles))
    return Abbreviation(value, elaborator.finish(bind(Pi, variables, type_, styles)), len(variables), command.doc)


def _certify(context: Context, declared: Abbreviation) -> None:
    """The kernel types the body under the parameters. It types each use again."""
    body: Term = declared.value
    parameters: list[Var] = []
    while isinstance(body, Lam) and len(parameters) < declared.arity:
        parameter, body = open_binder(body)
        parameters.append(parameter)
    Checker(context.state.signature, parameters).infer(body)
