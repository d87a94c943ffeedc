"""Condition 4: each variable used on the right is accessible in the left side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cacrepl.admission.theory import Argument
from cacrepl.admission.types.inductives import without_decodings
from cacrepl.admission.types.polarity import Sign
from cacrepl.admission.types.positivity import MENDLER, describe_position, misplaced
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import free_variables, symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import App, Sym, Term, Var, head_name, is_kind, spine


@dataclass(frozen=True, slots=True)
class Crossing:
    """The step from a pattern into one of its arguments."""

    pattern: Term
    symbol: str
    index: int

    @property
    def argument(self) -> Argument:
        return self.symbol, self.index


@dataclass(frozen=True, slots=True, eq=False)
class Path:
    """The crossings from a pattern down to a part of it. Paths share their beginnings, as patterns may be deep."""

    above: Path | None = None
    last: Crossing | None = None

    def __bool__(self) -> bool:
        return self.last is not None

    def __iter__(self) -> Iterator[Crossing]:
        crossings, path = [], self
        while path.above is not None and path.last is not None:
            crossings.append(path.last)
            path = path.above
        return reversed(crossings)


def subpatterns(pattern: Term) -> Iterator[tuple[Term, Path]]:
    """A pattern and those inside it. A compact numeral holds only constructors, and is not taken apart."""
    pending = [(pattern, Path())]
    while pending:
        part, above = pending.pop()
        yield part, above
        if type(part) is App and type(part.head) is Sym:
            steps = [(arg, Path(above, Crossing(part, part.head.name, index))) for index, arg in enumerate(part.args)]
            pending += reversed(steps)


def needed_paths(survey: Survey, rule: Rule) -> dict[Var, Path]:
    """The way to each variable on the right that is neither an argument of the head nor first-order data."""
    ways: dict[Var, list[Path]] = {variable: [] for variable in free_variables(rule.rhs)}
    for pattern in rule.patterns:
        for part, path in subpatterns(pattern):
            if isinstance(part, Var) and part in ways:
                ways[part].append(path)
    return {
        variable: paths[0]
        if len(paths) == 1
        else min(paths, key=lambda path: any(obstacle(survey, crossing) for crossing in path))
        for variable, paths in ways.items()
        if all(paths) and not survey.ranks.is_first_order(variable.type)
    }


def reached_arguments(survey: Survey, rule: Rule) -> list[tuple[str, Argument]]:
    """The arguments, other than those of constructors, that the rule reaches, each with the type it is held in."""
    declarations = survey.declarations
    return [
        (target, crossing.argument)
        for path in needed_paths(survey, rule).values()
        for crossing in path
        if not declarations.is_constructor(crossing.symbol) and (target := declarations.target(crossing.symbol))
    ]


def check_accessibility(survey: Survey, rule: Rule) -> None:
    """What the rule reaches is already counted in the ranks, so no type in it ranks above the type that holds it."""
    for variable, path in needed_paths(survey, rule).items():
        for crossing in path:
            if reasons := obstacle(survey, crossing):
                raise Refusal(
                    Code.ACCESSIBILITY,
                    Message(
                        "`{}` is taken out of argument {} of `{}`, which is not accessible",
                        *(variable, crossing.index + 1, crossing.symbol),
                    ),
                    notes=[Message("in the rule {}", rule), *reasons],
                    hint="do not use it on the right, or match on one constructor of an `inductive` type at a time",
                    culprit=crossing.pattern,
                )


def obstacle(survey: Survey, crossing: Crossing) -> list[Message]:
    """Why the argument is not accessible; empty if it is."""
    declarations, symbol, index = survey.declarations, crossing.symbol, crossing.index
    declared, target = declarations[symbol], declarations.target(symbol)
    if len(spine(crossing.pattern)[1]) < len(declared.variables):
        return [Message("`{}` is not given all its arguments, so its type says nothing about them", symbol)]
    if target is None:
        reason = "`{}` returns `{}`, which is not a constant type and so says nothing about what it holds"
        return [Message(reason, symbol, declared.result)]
    type_ = declarations.argument_type(symbol, index)
    shown = Message("that argument has type {}", declared.variables[index].type)
    peers = survey.ranks.peers(target)
    if occurrence := misplaced(survey, symbol, index, peers):
        name = head_name(occurrence[0]) or ""
        which = Message("") if name == target else Message(", which is built from `{}`,", target)
        where = Message("in it `{}`{} occurs {}", name, which, describe_position(occurrence[1]))
        return [shown, where, Message(MENDLER)]
    block = survey.signature[symbol].block
    for name in symbols(without_decodings(declarations, symbol, type_)):
        if name in peers and survey.signature.rules(name) and not (block and name in block.symbols):
            return [shown, Message("`{}` is computed by rules that lead back to `{}`", name, target)]
    result_args = spine(declarations.unfold_types(declared.result))[1]
    for variable in free_variables(type_):
        if not is_kind(variable.type):
            continue
        if variable not in result_args:
            reason = (
                "the type `{}` is not an argument of the result `{}` (the paper's I6), so it may be any type at all"
            )
            return [shown, Message(reason, variable, declared.result)]
        for arg, sign in zip(result_args, survey.polarity.variance(target), strict=True):
            if sign is not Sign.NONE and variable in free_variables(arg):
                respected = arg is variable and sign in survey.polarity.sign_of(variable, type_)
                if not respected:
                    return [
                        shown,
                        Message("`{}` is monotone or anti-monotone in `{}`, and this type is not", target, arg),
                    ]
    return []
