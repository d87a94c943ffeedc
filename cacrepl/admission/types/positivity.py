"""Condition 3: an inductive type occurs only positively in what its values hold.

Its meaning is then the least fixed point of a monotone function. The predicates declared with it share its rank, so
none of them may be a way round: their rules do not lead back to it, and one without rules holds nothing.
"""

from __future__ import annotations

from collections.abc import Container

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import reachable
from cacrepl.admission.types.inductives import without_decodings
from cacrepl.admission.types.polarity import Occurrence, Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import subterms, symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Block
from cacrepl.kernel.terms import App, Sym, Term, head_name, is_kind

MENDLER = "a value could then hold a function on its own type, and applying one to the other loops (Mendler)"


def check_form(declarations: Declarations, block: Block) -> None:
    """The part that is typing, which `trust` does not waive."""
    signature = declarations.signature
    constructors = [name for names in block.constructors.values() for name in names]
    for name, own in block.constructors.items():
        arity = signature[name].type
        if not is_kind(arity):
            message = Message("the type of an inductive type must end in `*`, but that of `{}` is `{}`", name, arity)
            raise Refusal(Code.TYPE, message, hint=Message("write `inductive {} : * | …`", name), culprit=arity)
        _refuse_mention(name, arity, block.types + block.symbols)
        for constructor in own:
            _refuse_mention(constructor, signature[constructor].type, constructors)
            result = declarations[constructor].result
            if head_name(result) != name:
                message = Message("the constructor `{}` must return `{}`, but returns `{}`", constructor, name, result)
                raise Refusal(Code.TYPE, message, culprit=result)


def _refuse_mention(name: str, type_: Term, unready: Container[str]) -> None:
    for part in subterms(type_):
        if type(part) is Sym and part.name in unready:
            message = Message("the type of `{}` cannot mention `{}`, which is declared with it", name, part.name)
            raise Refusal(Code.SCOPE, message, culprit=part)


def check_positivity(survey: Survey, block: Block) -> None:
    declarations = survey.declarations
    members = [name for name in block.types + block.symbols if declarations.is_predicate(name)]
    for constructors in block.constructors.values():
        for constructor in constructors:
            _check_constructor(survey, constructor, members)
    for name in block.symbols:
        _check_right_sides(survey, name, block)
        _check_not_entered(survey, name, block)
    for name in survey.ranks.peers(block.types[0]):
        if name not in members:
            raise Refusal(
                Code.POSITIVITY,
                Message("the inductive type `{}` and `{}` would each be built from the other", block.types[0], name),
                notes=[
                    Message("`{}` was checked for positivity on the ground that `{}` comes first", members[0], name)
                ],
                hint="declare types that need each other in one block, joined by `with`",
            )


def misplaced(survey: Survey, symbol: str, index: int, peers: Container[str]) -> Occurrence | None:
    """An occurrence of one of the `peers` in the declared type of an argument, at a position that is not positive."""
    declarations = survey.declarations
    type_ = without_decodings(declarations, symbol, declarations.argument_type(symbol, index))
    occurrences = survey.polarity.occurrences(type_, lambda head: type(head) is Sym and head.name in peers)
    return next((occurrence for occurrence in occurrences if Sign.POSITIVE not in occurrence[1]), None)


def describe_position(sign: Sign) -> str:
    return "at a negative position" if sign else "at a position that is not known to be positive"


def _check_constructor(survey: Survey, constructor: str, members: list[str]) -> None:
    declarations = survey.declarations
    declared = declarations[constructor]
    types = [declarations.argument_type(constructor, index) for index in range(len(declared.variables))]
    for type_ in [*types, declarations.unfold_types(declared.result)]:
        for part in subterms(type_):
            if type(part) is not App or head_name(part) not in members:
                continue
            args = [without_decodings(declarations, constructor, arg) for arg in part.args]
            for inner in subterms(*args):
                if type(inner) is Sym and inner.name in members:
                    raise Refusal(
                        Code.POSITIVITY,
                        Message("`{}` occurs in an argument of `{}` in `{}`", inner.name, part.head, constructor),
                        notes=["an index can stand for any position, a negative one too"],
                        hint="keep the types being declared out of their own parameters and indices",
                        culprit=inner,
                    )
    for index, variable in enumerate(declared.variables):
        if occurrence := misplaced(survey, constructor, index, members):
            part, sign = occurrence
            name = head_name(part) or ""
            raise Refusal(
                Code.POSITIVITY,
                Message("`{}` occurs {} in an argument of `{}`", name, describe_position(sign), constructor),
                notes=[
                    Message("argument {} has type {}", index + 1, variable.type),
                    *([Message("which unfolds to {}", types[index])] if types[index] != variable.type else []),
                    MENDLER,
                ],
                hint=Message(
                    "keep `{}` to the left of an even number of arrows, and pass it only to monotone arguments", name
                ),
                culprit=part,
            )


def _check_right_sides(survey: Survey, name: str, block: Block) -> None:
    """The rules of a symbol that is declared with the block."""
    signature, declarations = survey.signature, survey.declarations

    def body_symbols(symbol: str) -> list[str]:
        body = signature[symbol].body
        return [] if body is None else symbols(body)

    for rule in signature.rules(name):
        for used in reachable(symbols(rule.rhs), body_symbols):
            if used in block.types and declarations.is_predicate(name):
                hint = Message("a universe cannot hold a code for itself: declare a second, larger one")
            elif used in block.symbols and declarations.is_predicate(used) and not signature.rules(used):
                hint = Message("give `{}` rules too, or declare it before the block", used)
            else:
                continue
            raise Refusal(
                Code.POSITIVITY,
                Message("a rule of `{}` mentions `{}`, which is defined together with it", name, used),
                notes=[
                    Message("the rule is {}", rule),
                    Message("through `{}`, a constructor could then take a function on `{}`", name, used),
                ],
                hint=hint,
                culprit=rule.written,
            )


def _check_not_entered(survey: Survey, name: str, block: Block) -> None:
    """Only a predicate without rules has arguments that count in the ranks."""
    for symbol, index in survey.ranks.arguments(name):
        raise Refusal(
            Code.POSITIVITY,
            Message("a rule takes argument {} out of `{}`, which builds a `{}`", index + 1, symbol, name),
            notes=[
                Message("`{}` is declared with `{}` and has no rules, so it must hold nothing", name, block.types[0])
            ],
            hint=Message("make `{}` an `inductive` type of the block, or declare it before the block", name),
        )
