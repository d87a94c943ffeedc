"""`check`, `eval`, `whnf` and `assert`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.elaboration.eta import eta_hint
from cacrepl.kernel import normaliser
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.terms import App, Binder, Num, Pi, Style, Sym, Term
from cacrepl.render.refusals import wrap_whole_words
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.commands.questions.judgements import certify, elaborated, equation, for_question, judgement
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Query

_MOST_NODES = 20_000_000
_STEPS_FOR_A_MESSAGE = 20_000


def check(context: Context, command: Query) -> Reply:
    context = for_question(context)
    elaborator = context.elaborator()
    term, type = elaborated(elaborator, command)
    try:
        term, type = elaborator.finish(term), elaborator.finish(type)
    except Refusal as refusal:
        if refusal.code is not Code.UNSOLVED or not elaborator.goals:
            raise
        return _with_goals(context, elaborator, term, type)
    certify(context, term, type)
    return _answer(context, term, type)


def eval(context: Context, command: Query) -> Reply:
    context = for_question(context)
    term, type = judgement(context, command)
    return _answer(context, normaliser.normalise(context.state.signature, term), type)


def whnf(context: Context, command: Query) -> Reply:
    context = for_question(context)
    term, type = judgement(context, command)
    return _answer(context, normaliser.whnf(context.state.signature, term), type)


def assert_(context: Context, command: Query) -> Reply:
    context = for_question(context)
    if command.other is None:
        if command.type is None:
            raise misuse(command, "assert t : T;` or `assert t == u;")
        judgement(context, command)
        return Reply()
    left, right = equation(context, command.term, command.other)
    signature = context.state.signature
    if not convertible(signature, left, right):
        # The normal forms may be far out of reach when the verdict is not.
        forms = [normaliser.normalise_within(signature, side, _STEPS_FOR_A_MESSAGE) for side in (left, right)]
        raise Refusal(
            Code.ASSERTION,
            Message("`{}` and `{}` are not convertible", left, right),
            notes=[
                Message("the {} side reduces to `{}`", name, form)
                for name, side, form in zip(("left", "right"), (left, right), forms, strict=True)
                if form is not None and form != side
            ],
            hint=eta_hint(signature, left, right) or "`why` in place of `assert` shows where their normal forms differ",
        )
    return Reply()


def _answer(context: Context, term: Term, type: Term) -> Reply:
    if context.origin.is_module:
        return Reply()
    printer, when_long = context.printer(), cache(partial(_require_writable, context, term, type))
    shown = plain = printer.exact(term, when_long), printer.exact(type, when_long)
    if context.host.gives_terms and (printer.wrote_phrases or not (shown[0].isascii() and shown[1].isascii())):
        printer = printer.for_programs()
        plain = printer.exact(term, when_long), printer.exact(type, when_long)
    output = " : ".join(shown)
    if len(output) > context.width:
        lines = [*wrap_whole_words(shown[0], context.width), *wrap_whole_words("  : " + shown[1], context.width)]
        output = "\n".join(lines)
    return Reply(output=output, term=plain[0], type=plain[1])


def _require_writable(context: Context, term: Term, type: Term) -> None:
    if _written_size(context, term) + _written_size(context, type) > _MOST_NODES:
        raise Refusal(
            Code.LIMIT,
            f"the answer is too large to write out: it has more than {_MOST_NODES:,} parts",
            hint="`whnf` shows only its head, and `assert` compares terms without writing them",
        )


def _written_size(context: Context, term: Term) -> int:
    """How many parts are sure to be written. Sharing lets a small term stand for an astronomical text."""
    state = context.state
    sizes: dict[int, int] = {}
    shown: dict[tuple[str, int], list[int]] = {}

    def shown_arguments(head: Term, count: int) -> Sequence[int]:
        if type(head) is not Sym or state.options.implicits:
            return range(count)
        if (head.name, count) not in shown:
            telescope, places = state.signature[head.name].type, list(range(count))
            for place in range(count):
                if type(telescope) is not Pi:
                    break
                if telescope.style is Style.IMPLICIT:
                    places.remove(place)
                telescope = telescope.body
            shown[head.name, count] = places
        return shown[head.name, count]

    def size(whole: Term) -> int:
        """Long values grow along their last arguments, which a loop follows."""
        total, part = 1, whole
        while total <= _MOST_NODES:
            if id(part) in sizes:
                total += sizes[id(part)] - 1
                break
            if isinstance(part, Binder):
                parts = [part.domain, part.body]
            elif type(part) is App:
                parts = [part.head, *[part.args[place] for place in shown_arguments(part.head, len(part.args))]]
            else:
                if type(part) is Num and (part.zero.name, part.succ.name) != state.notation.numerals:
                    total += part.value
                break
            part = parts.pop()
            for other in parts:
                total += 1 if type(other) is Sym else size(other)
        if total > 1:
            sizes[id(whole)] = total = min(total, _MOST_NODES + 1)
        return total

    return size(term)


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
