"""A checked certificate in words."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Term
from cacrepl.recheck.first_order.certificate import (
    Certificate,
    Instantiation,
    Interpretation,
    Linear,
    Maximum,
    Narrowing,
    PathOrder,
    Problem,
    Projection,
    SizeChange,
    Specialisation,
    Step,
)
from cacrepl.recheck.first_order.graph import MARK, Cycle, cycles
from cacrepl.recheck.first_order.orders import Algebra, Paths
from cacrepl.recheck.first_order.terms import FoRule, FoTerm, arities, renumber
from cacrepl.recheck.first_order.transformations import APPLIED, SPECIAL, case_patterns
from cacrepl.recheck.first_order.verify import advance, first_cycles


def summary(certificate: Certificate) -> str:
    methods = list(dict.fromkeys(_method(step) for step in certificate.steps))
    if certificate.uncurried is not None:
        methods.insert(0, "uncurrying")
    if not methods:
        return "dependency pairs with no cycle"
    return "dependency pairs with " + " and ".join(filter(None, [", ".join(methods[:-1]), methods[-1]]))


def describe(problem: Problem, certificate: Certificate, show: Callable[[FoTerm], Term]) -> list[Message]:
    """`show` gets terms over the problem's symbols, fully applied, with variables numbered from 0 in each line."""
    writer = _Writer(show, certificate.uncurried)
    lines = []
    if certificate.uncurried is not None:
        lines.append(Message("`{}` is read as application: what it applies takes the arguments", certificate.uncurried))
    pending = first_cycles(problem, certificate.uncurried) or []
    if not pending:
        lines.append(Message("no recursive call can lead back to itself, whatever its arguments rewrite to"))
    listed = None
    for step in certificate.steps:
        cycle = pending[0]
        rest = advance(cycle, step)
        if rest is None:
            raise ValueError("only a verified certificate can be described")
        if (calls := [tuple(map(writer.original, pair)) for pair in cycle.pairs]) != listed:
            lines.append(Message("these calls might repeat for ever:" if listed is None else "these calls remain:"))
            lines += [writer.rule("  `{}` calls `{}`", pair) for pair in cycle.pairs]
            listed = calls
        lines += writer.step(step, cycle, rest)
        pending[:1] = cycles(*rest)
    if certificate.steps:
        lines.append(Message("no cycle of calls is left"))
    return lines


def _method(step: Step) -> str:
    match step:
        case Projection():
            return "the subterm criterion"
        case SizeChange():
            return "size-change"
        case Interpretation():
            return "a polynomial interpretation" if step.dimension == 1 else "a matrix interpretation"
        case PathOrder():
            return "a path order"
        case Narrowing():
            return "narrowing"
        case Instantiation():
            return "instantiation"
        case Specialisation():
            return "specialisation"


class _Writer:
    def __init__(self, show: Callable[[FoTerm], Term], apply: str | None) -> None:
        self.show = show
        self.apply = apply

    def original(self, term: FoTerm) -> FoTerm:
        """Without the marks of pairs, special cases and uncurrying."""
        if isinstance(term, int):
            return term
        name = term[0].removesuffix(MARK).replace(SPECIAL, "")
        if name.endswith(APPLIED):
            function = (name.removesuffix(APPLIED), *term[1:-1])
            return (self.apply, self.original(function), self.original(term[-1]))
        return (name, *[self.original(argument) for argument in term[1:]])

    def rule(self, template: str, rule: FoRule) -> Message:
        return Message(template, *[self.show(self.original(side)) for side in rule])

    def step(self, step: Step, cycle: Cycle, rest: Cycle) -> Iterator[Message]:
        match step:
            case Projection(arguments):
                chosen = ", ".join(f"argument {index} of {_symbol(name, False)}" for name, index in arguments)
                yield Message("follow {}: each call keeps it or passes on a part of it", chosen)
                yield from self.removed(cycle, rest)
            case SizeChange():
                yield Message("along every way of repeating them, some argument keeps becoming a part of itself")
            case Interpretation() | PathOrder():
                yield from self.order(step, cycle)
                yield from self.removed(cycle, rest)
            case Narrowing(pairs):
                for pair in pairs:
                    yield self.rule("where `{}` calls `{}`, split into cases by what can happen next", pair)
            case Instantiation():
                yield Message("fill in each left side with what the call before it is sure to pass")
            case Specialisation():
                for name, pattern in (case_patterns(step, cycle) or {}).items():
                    term = self.show(self.original(renumber([pattern])[0]))
                    yield Message("set `{}` apart as the special case of {}", term, _symbol(name))

    def removed(self, cycle: Cycle, rest: Cycle) -> Iterator[Message]:
        if not rest.pairs:
            yield Message("it gets smaller at each of these calls")
            return
        for pair in cycle.pairs:
            if pair not in rest.pairs:
                yield self.rule("it gets smaller where `{}` calls `{}`, so that cannot go on for ever", pair)
        for rule in cycle.rules.usable(cycle.pairs):
            if rule not in rest.rules.all and self.original(rule[0]) != self.original(rule[1]):
                yield self.rule("it gets smaller at each use of `{} --> {}`, so that cannot go on for ever", rule)

    def order(self, step: Interpretation | PathOrder, cycle: Cycle) -> Iterator[Message]:
        order = Algebra(step) if isinstance(step, Interpretation) else Paths(step)
        usable = cycle.rules.usable(cycle.pairs, order.regards)
        arity = arities([*cycle.pairs, *usable])
        if isinstance(step, Interpretation):
            unit = "a natural number" if step.dimension == 1 else "a vector of naturals, whose first entry counts"
            yield Message("measure each term by {}, with x1, x2, … for the measures of the arguments:", unit)
            for name, meaning in step.meanings:
                if name in arity:
                    yield Message("  {} measures {}", _symbol(name), _vector(meaning, arity[name]))
        else:
            yield Message("measure each term in a lexicographic path order:")
            yield from _path_order(step, arity)
        names = ", ".join(dict.fromkeys(_symbol(left[0].replace(SPECIAL, "")) for left, _ in usable))
        rules = f", nor does a rule that can run between two calls (rules of {names})" if usable else ""
        yield Message("no call makes the measure grow{}", rules)


def _symbol(name: str, tell_calls: bool = True) -> str:
    text = f"`{name.removesuffix(MARK).replace(APPLIED, '').replace(SPECIAL, '')}`"
    if taken := name.count(APPLIED):
        text += f" applied to {taken}"
    if SPECIAL in name:
        text = f"the special case of {text}"
    return f"a call of {text}" if tell_calls and name.endswith(MARK) else text


def _vector(meaning: Sequence[Maximum], arity: int) -> str:
    entries = [""] if len(meaning) == 1 else [f"[{entry + 1}]" for entry in range(len(meaning))]
    inputs = [f"x{index + 1}{entry}" for index in range(arity) for entry in entries]
    texts = [_maximum(maximum, inputs) for maximum in meaning]
    return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"


def _maximum(maximum: Maximum, inputs: Sequence[str]) -> str:
    candidates = list(dict.fromkeys([*maximum, (0,) * (len(inputs) + 1)]))
    texts = [
        _linear(low, inputs)
        for low in candidates
        if not any(high != low and all(a >= b for a, b in zip(high, low, strict=True)) for high in candidates)
    ]
    return texts[0] if len(texts) == 1 else f"max({', '.join(texts)})"


def _linear(linear: Linear, inputs: Sequence[str]) -> str:
    constant, *factors = linear
    parts = [
        name if factor == 1 else f"{factor}·{name}" for factor, name in zip(factors, inputs, strict=True) if factor
    ]
    if constant or not parts:
        parts.append(str(constant))
    return " + ".join(parts).replace("+ -", "- ")


def _path_order(order: PathOrder, arity: dict[str, int]) -> Iterator[Message]:
    ranks, statuses = dict(order.ranks), dict(order.statuses)
    ranked = sorted((-ranks.get(name, 0), name) for name in arity if not isinstance(statuses.get(name), int))
    levels = [" = ".join(_symbol(name) for _, name in level) for _, level in groupby(ranked, lambda entry: entry[0])]
    yield Message("  the precedence is {}", " > ".join(levels))
    for name, status in order.statuses:
        if name not in arity or status == tuple(range(1, arity[name] + 1)):
            continue
        if isinstance(status, int):
            yield Message("  {} counts as its argument {}", _symbol(name), status)
        elif status:
            yield Message("  {} is compared by argument {}", _symbol(name), ", then ".join(map(str, status)))
        else:
            yield Message("  the arguments of {} are ignored", _symbol(name))
