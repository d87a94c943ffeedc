"""A third order for the General Schema: heights, which see that `filter p l` is no longer than `l`.

The height of a terminating term is the most recursive arguments that can be crossed, one below the other, in any of
its reducts. Only symbols without rules are crossed. Reduction never raises a height. A symbol with rules gets a bound
in terms of its arguments' heights that each of its rules respects, so the bound holds by induction on reduction.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Generic, TypeVar

from cacrepl.admission.declared import Declarations
from cacrepl.admission.size_change import Graph
from cacrepl.admission.termination.calls import Call
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Rule
from cacrepl.kernel.terms import Num, Sym, Term, Var, head_name, spine

K = TypeVar("K")

_MOST_RAISES = 12


@dataclass(slots=True)
class Height(Generic[K]):
    """The greatest of `least`, and of each key's height plus its offset."""

    least: int = 0
    offsets: dict[K, int] = field(default_factory=dict)

    def include(self, other: Height[K], shift: int) -> None:
        self.least = max(self.least, other.least + shift)
        for key, offset in other.offsets.items():
            self.offsets[key] = max(self.offsets.get(key, offset + shift), offset + shift)


class Heights:
    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._bounds: dict[str, Height[int] | None] = {}  # by argument index; None where there is no bound
        self._raises: dict[str, int] = {}
        self._changed = False

    def size_graphs(self, calls: list[Call]) -> list[Graph]:
        """Bounds start at 0 and rise until a whole pass over the rules leaves them as they are."""
        while True:
            self._changed = False
            graphs = [self._graph(call) for call in calls]
            for name in list(self._bounds):
                for rule in self._declarations.signature.rules(name):
                    self._respect(rule)
            if not self._changed:
                return graphs

    def evidence(self) -> list[Message]:
        lines = []
        for name, bound in sorted(self._bounds.items()):
            if bound is not None and bound.offsets:
                limits = [f"argument {index + 1}{f' {by:+}' if by else ''}" for index, by in bound.offsets.items()]
                limits += [str(bound.least)] if bound.least else []
                lines.append(Message("a result of `{}` is no higher than {}", name, ", or ".join(limits)))
        return lines

    def _graph(self, call: Call) -> Graph:
        relations = set()
        for index, upper in enumerate([self._at_most(arg) for arg in call.args]):
            for position, lower in enumerate([self._at_least(pattern) for pattern in call.rule.patterns]):
                if upper is not None and upper.offsets.keys() <= lower.offsets.keys():
                    margins = [lower.offsets[variable] - offset for variable, offset in upper.offsets.items()]
                    if (margin := min([lower.least - upper.least, *margins])) >= 0:
                        relations.add((position, index, margin > 0))
        return frozenset(relations)

    def _respect(self, rule: Rule) -> None:
        bound = self._bounds[rule.head]
        if bound is None:
            return
        raised = self._raised(bound, rule)
        if raised != bound:
            self._raises[rule.head] = self._raises.get(rule.head, 0) + 1
            self._bounds[rule.head] = raised if self._raises[rule.head] <= _MOST_RAISES else None
            self._changed = True

    def _raised(self, bound: Height[int], rule: Rule) -> Height[int] | None:
        upper = self._at_most(rule.rhs)
        if upper is None or len(rule.patterns) != len(self._declarations[rule.head].variables):
            return None
        lowers = [self._at_least(pattern) for pattern in rule.patterns]
        raised = Height(bound.least, dict(bound.offsets))
        for variable, offset in upper.offsets.items():
            index = next((index for index, lower in enumerate(lowers) if variable in lower.offsets), None)
            if index is None:
                return None
            raised.include(Height(0, {index: offset - lowers[index].offsets[variable]}), 0)
        if all(lowers[index].least + offset < upper.least for index, offset in raised.offsets.items()):
            # Constructors on the right are charged to the highest pattern, as they usually replace its own.
            index = max(range(len(lowers)), key=lambda index: lowers[index].least, default=None)
            if index is None or not lowers[index].least:
                raised.least = max(raised.least, upper.least)
            elif upper.least > raised.least:
                raised.include(Height(0, {index: upper.least - lowers[index].least}), 0)
        return raised

    def _at_least(self, pattern: Term) -> Height[Var]:
        height: Height[Var] = Height(0, {pattern: 0} if isinstance(pattern, Var) else {})
        if type(pattern) is Num:
            return Height(pattern.value if self._recursive_arguments(pattern) else 0)
        for arg in self._recursive_arguments(pattern):
            height.include(self._at_least(arg), 1)
        return height

    def _at_most(self, term: Term) -> Height[Var] | None:
        term = self._declarations.unfold_head(term)
        head, args = spine(term)
        if type(head) is not Sym:
            return Height(0, {term: 0}) if isinstance(term, Var) else None
        parts = [(arg, 1) for arg in self._recursive_arguments(term)]
        height: Height[Var] = Height()
        if type(term) is Num and parts:
            parts = [(term.zero, term.value)]
        elif self._declarations.signature.rules(head.name):
            self._changed |= head.name not in self._bounds
            bound = self._bounds.setdefault(head.name, Height())
            if bound is None or type(term) is Num or len(args) != len(self._declarations[head.name].variables):
                return None
            height.least = bound.least
            parts = [(args[index], offset) for index, offset in bound.offsets.items()]
        for part, offset in parts:
            inner = self._at_most(part)
            if inner is None:
                return None
            height.include(inner, offset)
        return height

    def _recursive_arguments(self, term: Term) -> list[Term]:
        """Those of a fully applied symbol without rules whose declared type has the head of its result."""
        declarations, name, args = self._declarations, head_name(term), spine(term)[1]
        if name is None or not declarations.signature.is_constant(name):
            return []
        variables, target = declarations[name].variables, declarations.target(name)
        if target is None or len(args) != len(variables):
            return []
        return [arg for arg, it in zip(args, variables, strict=True) if declarations.constant_head(it.type) == target]
