"""`axiom`, `def`, `theorem`, `variable` and `clear`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import KIND, Lam, Pi, Term, Var
from cacrepl.session.commands.arguments import misuse, names_of
from cacrepl.session.commands.declarations.declaring import define, require_fresh
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Declare, Words
from cacrepl.syntax.tree import Conditional, Match, SortName, names_in, nodes_in


def axiom(context: Context, command: Declare) -> Reply:
    type = _declared_type(context, command)
    lines = []
    for name in command.names:
        reply = define(context, name, Role.AXIOM, type, None, command.doc)
        context = replace(context, state=reply.state or context.state)
        lines.append(reply.output)
    return Reply(context.state, "\n".join(lines))


def def_(context: Context, command: Declare) -> Reply:
    if not _needs_rules(command):
        return _with_body(context, command, Role.DEFINITION)
    from cacrepl.session.commands.declarations.cases import define_by_cases

    return define_by_cases(context, command)


def _needs_rules(command: Declare) -> bool:
    kinds = {type(part) for part in nodes_in(command.body)}
    is_recursive = Conditional in kinds and command.names[0].text in names_in(command.body)
    return bool(command.cases or command.others) or Match in kinds or is_recursive


def theorem(context: Context, command: Declare) -> Reply:
    if command.body is not None:
        return _with_body(context, command, Role.THEOREM)
    from cacrepl.session.commands.proofs import open_proof

    require_fresh(context.state, command.names[0])
    return open_proof(context, command)


def variable(context: Context, command: Declare) -> Reply:
    type = _declared_type(context, command)
    context.checker().sort_of(type)
    state = context.state
    for name in command.names:
        require_fresh(state, name)
        state = replace(state, environment=(*state.environment, Var(name.text, type)))
    state.require_system(state.environment[-1])
    names = " ".join([name.text for name in command.names])
    return Reply(state, "" if context.origin.is_module else f"variable {names} : {context.printer().brief(type)}")


def clear(context: Context, command: Words) -> Reply:
    environment = context.state.environment
    by_name = {variable.name: variable for variable in environment}
    cleared: dict[Var, Span] = {}
    for name in names_of(command, "clear x y;", at_least=1):
        if name.text not in by_name:
            is_symbol = name.text in context.state.signature
            raise Refusal(
                Code.SCOPE,
                Message("`{}` is not a variable", name.text),
                hint=f"`reset {name.text};` goes back to before it" if is_symbol else "`context;` lists the variables",
                span=name.span,
            )
        cleared[by_name[name.text]] = name.span
    kept = tuple([variable for variable in environment if variable not in cleared])
    for user in kept:
        for needed in free_variables(user.type):
            if needed in cleared:
                raise Refusal(
                    Code.SCOPE,
                    Message("`{}` cannot be cleared: `{} : {}` needs it", needed.name, user.name, user.type),
                    hint=Message("clear them together: `clear {} {};`", needed.name, user.name),
                    span=cleared[needed],
                )
    return Reply(replace(context.state, environment=kept))


def _with_body(context: Context, command: Declare, role: Role) -> Reply:
    name = command.names[0]
    require_fresh(context.state, name)
    try:
        type, body = _elaborated(context, command)
    except UnknownName as refusal:
        if refusal.name == name.text:
            refusal.hint = Message("only a `def` by cases, or with a `match`, can be recursive: see `help def;`")
        raise
    return define(context, name, role, type, body, command.doc)


def _elaborated(context: Context, command: Declare) -> tuple[Term, Term]:
    name = command.names[0]
    if command.body is None:
        raise misuse(command, "def d : T := t;")
    elaborator = context.elaborator()
    with elaborator.binding(command.bindings) as (variables, styles):
        if command.type is None or (isinstance(command.type, SortName) and command.type.is_kind):
            body, type = elaborator.infer(command.body)
            if type is KIND:
                raise Refusal(
                    Code.TYPE,
                    Message("`{}` would name a kind, and a kind cannot be given a name", name.text),
                    notes=["a symbol's type must have a type itself; a kind has type `Kind`, which has none"],
                    hint="write `abbreviation` in place of `def`: it is expanded where it is used",
                    span=command.body.span,
                )
        if command.type is not None:
            type = elaborator.check_type(command.type)
            body = elaborator.check(command.body, type)
    body = elaborator.finish(bind(Lam, variables, body, styles))
    return elaborator.finish(bind(Pi, variables, type, styles)), body


def _declared_type(context: Context, command: Declare) -> Term:
    if command.type is None:
        raise misuse(command, f"{command.word} x : T;")
    elaborator = context.elaborator()
    with elaborator.binding(command.bindings) as (variables, styles):
        type = elaborator.check_type(command.type)
    return elaborator.finish(bind(Pi, variables, type, styles))
