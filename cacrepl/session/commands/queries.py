"""`check`, `eval`, `whnf` and `assert`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel import normaliser
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.terms import KIND, Term
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Query
from cacrepl.syntax.tree import Name, SortName


def check(context: Context, command: Query) -> Reply:
    elaborator = context.elaborator()
    term, type = _elaborated(elaborator, command)
    try:
        term, type = elaborator.finish(term), elaborator.finish(type)
    except Refusal as refusal:
        if refusal.code is not Code.UNSOLVED or not elaborator.goals:
            raise
        return _with_goals(context, elaborator, term, type)
    _certify(context, term, type)
    return _answer(context, term, type)


def eval(context: Context, command: Query) -> Reply:
    term, type = _judgement(context, command)
    return _answer(context, normaliser.normalise(context.state.signature, term), type)


def whnf(context: Context, command: Query) -> Reply:
    term, type = _judgement(context, command)
    return _answer(context, normaliser.whnf(context.state.signature, term), type)


def assert_(context: Context, command: Query) -> Reply:
    if command.other is None:
        if command.type is None:
            raise misuse(command, "assert t : T;` or `assert t == u;")
        _judgement(context, command)
        return Reply()
    elaborator = context.elaborator()
    left, type = elaborator.infer(command.term)
    right = elaborator.infer(command.other)[0] if type is KIND else elaborator.check(command.other, type)
    left, right, type = elaborator.finish(left), elaborator.finish(right), elaborator.finish(type)
    _certify(context, left, type)
    _certify(context, right, type)
    signature = context.state.signature
    if not convertible(signature, left, right):
        # Only the heads are computed: the normal forms may be far out of reach when the verdict is not.
        heads = [normaliser.whnf(signature, side) for side in (left, right)]
        raise Refusal(
            Code.ASSERTION,
            Message("`{}` and `{}` are not convertible", left, right),
            notes=[
                Message("the {} side reduces to `{}`", name, head)
                for name, side, head in zip(("left", "right"), (left, right), heads, strict=True)
                if head != side
            ],
            hint="`why` in place of `assert` shows where their normal forms differ",
        )
    return Reply()


def _elaborated(elaborator: Elaborator, command: Query) -> tuple[Term, Term]:
    expr = command.term
    if command.type is None:
        # A name alone is asked about as it is: nothing could determine its implicit arguments.
        return elaborator.infer(Name(expr.span, expr.text, True, expr.operator) if isinstance(expr, Name) else expr)
    if isinstance(command.type, SortName) and command.type.is_kind:
        return elaborator.infer(expr)[0], KIND
    type = elaborator.check_type(command.type)
    return elaborator.check(expr, type), type


def _judgement(context: Context, command: Query) -> tuple[Term, Term]:
    elaborator = context.elaborator()
    term, type = _elaborated(elaborator, command)
    term, type = elaborator.finish(term), elaborator.finish(type)
    _certify(context, term, type)
    return term, type


def _certify(context: Context, term: Term, type: Term) -> None:
    """The kernel's verdict on what the elaborator made, before anything evaluates it."""
    checker = context.checker()
    if type is not KIND:
        checker.sort_of(type)
    checker.check(term, type)
    context.require_system(*([term] if type is KIND else [term, type]))


def _answer(context: Context, term: Term, type: Term) -> Reply:
    if context.origin.is_module:
        return Reply()
    printer = context.printer()
    shown = plain = printer.exact(term), printer.exact(type)
    if context.unicode and not (shown[0].isascii() and shown[1].isascii()):
        printer = replace(context, unicode=False).printer()
        plain = printer.exact(term), printer.exact(type)
    fits = len(shown[0]) + len(shown[1]) + 3 <= context.width
    return Reply(output=(" : " if fits else "\n  : ").join(shown), term=plain[0], type=plain[1])


def _with_goals(context: Context, elaborator: Elaborator, term: Term, type: Term) -> Reply:
    reply = _answer(context, elaborator.readable(term), elaborator.readable(type))
    lines = [reply.output]
    outer = set(context.state.environment)
    for goal in elaborator.goals:
        printer = context.printer(variables=goal.context)
        local = [variable for variable in goal.context if variable not in outer]
        lines.append("")
        lines += [
            f"  {printer.term(variable)} : {printer.term(elaborator.resolve(variable.type))}" for variable in local
        ]
        lines.append(f"?{goal.name.removeprefix('?')} : {printer.term(elaborator.resolve(goal.type))}")
    return replace(reply, output="\n".join(lines))
