"""A `def` that becomes a symbol with rules: one by cases, with a `match`, or in a mutual group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.recursion import ReadRule, admit_lifting, read_rules
from cacrepl.elaboration.declarations.by_cases import CaseReader
from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import bind, substitute, transform
from cacrepl.kernel.terms import Pi, Sym, Term, Var, apply, head_name, spine
from cacrepl.render.verdicts import confirmation
from cacrepl.render.wrapping import wrap
from cacrepl.session.commands.declarations.declaring import require_fresh
from cacrepl.session.commands.declarations.theory import admitter
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Declare
from cacrepl.syntax.tree import Expr, Function, Hole, has_cases, names_in


def define_by_cases(context: Context, command: Declare) -> Reply:
    group = (command, *command.others)
    for member in group:
        require_fresh(context.state, member.names[0])
    types = [_type(context, member, group) for member in group]
    needed, mentioned = needed_variables(*types), names_in(*[(member.body, member.cases) for member in group])
    named = [variable for variable in context.state.environment if variable.name in mentioned]
    state = replace(context.state, theory=_admitted(context, group, types, needed_variables(*needed, *named)))
    if context.origin.is_module:
        return Reply(state)
    printer, signature = context.printer(state), state.signature
    names = [member.names[0].text for member in group]
    lines = [f"def {name} : {printer.brief(signature[name].type)}" for name in names]
    lines += [confirmation(state.theory, name, len(signature.rules(name))) for name in names]
    return Reply(state, "\n".join([part for line in lines for part in wrap(line, context.width)]))


def _type(context: Context, member: Declare, group: Sequence[Declare]) -> Term:
    """What is not written is inferred from the body, which then cannot call the group."""
    name, elaborator = member.names[0], context.elaborator()
    calls = any(other.names[0].text in names_in(member.body) for other in group)
    try:
        with elaborator.binding(member.bindings) as (variables, styles):
            if member.type is not None:
                type_ = elaborator.check_type(member.type)
                if member.body is not None and not calls and elaborator.resolve(bind(Pi, variables, type_)).holes:
                    elaborator.check(member.body, type_)
                elif isinstance(member.body, Function):
                    elaborator.check(_binders_only(member.body), type_)
            elif member.body is not None:
                type_ = elaborator.infer(member.body)[1]
            else:
                message = Message("`{}` is defined by cases, so its type must be written", name.text)
                raise Refusal(Code.UNSOLVED, message, hint=f"as in `def {name.text} : A -> B | …`", span=name.span)
    except UnknownName as refusal:
        if member.type is None and any(other.names[0].text == refusal.name for other in group):
            refusal.hint = Message("`{}` can make this call once its type is written: `def {} … : T`", *[name.text] * 2)
        raise
    type_ = elaborator.resolve(bind(Pi, variables, type_, styles))
    if type_.holes or member.body is None:  # the goals of a body are reported when it is read for good
        type_ = elaborator.finish(type_)
    Checker(context.state.signature, context.state.environment).sort_of(type_)
    return type_


def _binders_only(expr: Expr) -> Expr:
    """The rules take over the names of a leading `fun`, so the types written on them are checked here."""
    return (
        Function(expr.span, expr.bindings, _binders_only(expr.body))
        if isinstance(expr, Function)
        else Hole(expr.span, None)
    )


def _admitted(context: Context, group: Sequence[Declare], types: Sequence[Term], environment: list[Var]) -> Theory:
    """`environment` has all the variables that the group may use. It is abstracted over those that it does."""
    signature = context.state.signature
    declarations = []
    for member, type_ in zip(group, types, strict=True):
        declarations.append(
            Declaration(member.names[0].text, bind(Pi, environment, type_), Role.SYMBOL, doc=member.doc)
        )
        signature = _declared(signature, declarations[-1], member)
    reader, admit = CaseReader(signature, context.state.notation, group, environment), admitter(context, declarations)
    try:
        drafts = reader.drafts()
        if not environment and not has_cases(*group):
            return admit((), drafts)
        rules = read_rules(signature, drafts)
        used = needed_variables(*types, *[it for rule in rules for it in _used(rule, declarations, environment)])
        if len(used) == len(environment):
            return admit_lifting(signature, rules, admit, is_trusted="termination" in context.trusted)
    except Refusal as refusal:
        refusal.signature = refusal.signature or signature
        if refusal.span is None and refusal.culprit is not None:
            refusal.span = reader.locate(refusal.culprit)
        raise
    return _admitted(context, group, types, used)


def _declared(signature: Signature, declaration: Declaration, member: Declare) -> Signature:
    try:
        return signature.declare(declaration)
    except Refusal as refusal:
        refusal.span, refusal.hint = member.names[0].span, Message("give each definition of the group its own name")
        raise


def _used(rule: ReadRule, group: Sequence[Declaration], environment: Sequence[Var]) -> list[Var]:
    """The variables that a rule takes apart, or uses for more than to hand them on to the group."""
    names = {declaration.name for declaration in group}

    def without_environment(part: Term, _depth: int) -> Term | None:
        if head_name(part) not in names:
            return None
        return apply(Sym(""), [transform(arg, without_environment) for arg in spine(part)[1][len(environment) :]])

    needed = needed_variables(transform(rule.right, without_environment))
    values = [substitute(pattern, rule.left.values) for pattern in spine(rule.written)[1]]
    return [it for it, value in zip(environment, values, strict=False) if not isinstance(value, Var) or value in needed]
