"""`symbol`, `inductive`, `rule` and `recursor`, and the questions about what they admitted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from cacrepl.admission import assumptions as unproved
from cacrepl.admission.admit import admit
from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.coverage import missing_cases
from cacrepl.admission.rules.preservation import RuleDraft
from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.helpers import Lifted, is_helper_name, without_helper_names
from cacrepl.elaboration.declarations.blocks import BlockReader
from cacrepl.elaboration.declarations.recursors import scrutinised_type, strong_recursor, weak_recursors
from cacrepl.elaboration.declarations.rules import RuleReader
from cacrepl.elaboration.elaborator import Elaborator, UnknownName
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import bind, instantiate
from cacrepl.kernel.terms import STAR, Pi, Var
from cacrepl.provers.prover import PROVER
from cacrepl.render.verdicts import confirmation
from cacrepl.render.wrapping import wrap
from cacrepl.session.commands.arguments import declaration_of, names_of
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Declare, DeclareBlock, Equation, Equations, InductiveType, SymbolGroup, Words
from cacrepl.syntax.tree import has_cases


def block(context: Context, command: DeclareBlock) -> Reply:
    equations = [rule for member in command.members if isinstance(member, SymbolGroup) for rule in member.rules]
    return _extend(context, command.members, equations)


def rule(context: Context, command: Equations) -> Reply:
    return _extend(context, (), command.equations)


def _extend(context: Context, members: Sequence[SymbolGroup | InductiveType], equations: Sequence[Equation]) -> Reply:
    state = context.state
    types, rules = BlockReader(state.signature, state.notation), RuleReader(state.notation)
    try:
        with _closed(context):
            types.read(members)
            drafts = rules.drafts(types.signature, equations)
            admitted = admitter(context, types.declarations)
            if has_cases(equations):
                from cacrepl.elaboration.cases.recursion import admit_lifting, read_rules

                read = read_rules(types.signature, drafts)
                theory = admit_lifting(types.signature, read, admitted, is_trusted="termination" in context.trusted)
            else:
                theory = admitted((), drafts)
    except Refusal as refusal:
        refusal.signature = refusal.signature or types.signature
        if refusal.span is None and refusal.culprit is not None:
            refusal.span = rules.locate(refusal.culprit) or types.locate(refusal.culprit)
        rules.explain(refusal)
        raise
    declarations = list(types.declarations)
    if declarations and (inductives := declarations[0].block):
        recursors, drafts = weak_recursors(theory.signature, inductives)
        # `set system` judges what the user wrote: a recursor is refused only where it is used.
        theory = replace(admit(theory, recursors, drafts), latest=theory.latest)
        declarations += recursors
    return _admitted(context, theory, declarations, rules.warnings)


def admitter(
    context: Context, declarations: Sequence[Declaration]
) -> Callable[[Sequence[Declaration], Sequence[RuleDraft]], Theory]:
    """Admits `declarations` together with further ones and with rules."""
    theory = context.state.theory
    return lambda further, drafts: admit(theory, [*declarations, *further], drafts, context.trusted, PROVER)


def recursor(context: Context, command: Declare) -> Reply:
    state = context.state
    elaborator = Elaborator(state.signature, state.notation)
    with _closed(context), elaborator.binding(command.bindings) as (binders, _):
        kind = STAR if command.type is None else elaborator.check_type(command.type)
    kind = elaborator.finish(bind(Pi, binders, kind))
    Checker(state.signature).sort_of(kind)
    variables: list[Var] = []
    while len(variables) < len(binders) and isinstance(kind, Pi):
        variables.append(Var(kind.name, instantiate(kind.domain, variables)))
        kind = kind.body
    inductive = scrutinised_type(state.signature, variables)
    if "termination" not in context.trusted and not (inductive.is_small and inductive.is_safe):
        reason = (
            "it is not safe: a constructor fixes or repeats a type argument, so a rule would be told which type it has"
            if inductive.is_small
            else "it is not small: a constructor holds a type, and giving that type back leads to Girard's paradox"
        )
        raise Refusal(
            Code.ELIMINATION,
            Message("`{}` has no strong recursor", inductive.name),
            notes=[reason],
            hint=Message("`{}_rec` computes objects and proofs from it", inductive.name),
        )
    declaration, drafts = strong_recursor(
        state.signature, command.names[0].text, variables, instantiate(kind, variables)
    )
    declaration = replace(declaration, doc=command.doc or declaration.doc)
    return _admitted(context, admit(state.theory, [declaration], drafts, context.trusted), [declaration], [])


@contextmanager
def _closed(context: Context) -> Iterator[None]:
    """The environment is not in scope; says so where the unknown name is one of its variables."""
    try:
        yield
    except UnknownName as unknown:
        if all(variable.name != unknown.name for variable in context.state.environment):
            raise
        raise Refusal(
            Code.SCOPE,
            Message("`{}` is a variable, but symbols, inductive types and rules must be closed", unknown.name),
            hint=Message("take `{}` as an argument, or declare it with `symbol` or `axiom`", unknown.name),
            span=unknown.span,
        ) from None


def _admitted(context: Context, theory: Theory, declarations: list[Declaration], warnings: list[Message]) -> Reply:
    state = replace(context.state, theory=theory)
    if context.origin.is_module:
        return Reply(state)
    printer, signature = context.printer(state), theory.signature
    lines = [
        f"{it.role} {it.name} : {printer.brief(it.type)}" for it in declarations if it.role is not Role.CONSTRUCTOR
    ]
    for name in [name for name in theory.latest if not is_helper_name(name)]:
        rules = signature.rules(name)
        if added := len(rules) - len(context.state.signature.rules(name)):
            lines.append(confirmation(theory, name, added))
            if cases := [case.term for case in missing_cases(Declarations(signature), name, rules) if case.named]:
                listed = Message.join(", ", [Message("`{}`", case) for case in cases])
                warnings.append(Message("no rule covers {}, so `{}` counts as an assumption", listed, name))
    return Reply(state, "\n".join(part for line in lines for part in wrap(line, context.width)), tuple(warnings))


def explain(context: Context, command: Words) -> Reply:
    from cacrepl.render.explanations import explanation

    names = [declaration_of(context, name).name for name in names_of(command, "explain f;", at_least=1)]
    printer = context.printer(variables=())
    return Reply(output="\n\n".join(explanation(context.state.theory, name, printer, context.width) for name in names))


def assumptions(context: Context, command: Words) -> Reply:
    names = [declaration_of(context, name).name for name in names_of(command, "assumptions f;", at_least=1)]
    found = {it.name: it.reason for name in names for it in unproved.assumptions(context.state.theory, name)}
    found = _in_written_names(context.state.signature, found)
    printer = context.printer(variables=())
    lines = [f"{name}: {printer.message(reason)}" for name, reason in found.items()]
    return Reply(output="\n".join(lines) or "nothing is assumed", names=tuple(found))


def _in_written_names(signature: Signature, found: dict[str, Message]) -> dict[str, Message]:
    """A lifted `match` is left out where the definition that holds it is listed: they were trusted together."""
    used = symbols(*[rule.rhs for name in found for rule in signature.rules(name)])
    shown = [name for name in found if not (name in used and type(signature[name]) is Lifted)] or list(found)
    return {without_helper_names(name): found[name] for name in shown}
