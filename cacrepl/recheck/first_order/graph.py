"""Dependency pairs, which of them can follow which, and the rules that can run in between.

The rules are taken together with `pick x y --> x | pick x y --> y`, which stands for all the rules unknown here.
So what a variable stands for may rewrite to anything, and two occurrences of it to different things.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from ..graphs import components
from .certificate import Pair
from .terms import Application, FoTerm, Rewrite, applications, canonical, unify

MARK = "\0call"
"""Ends the head of a pair, which no rule rewrites and which an order may treat apart from the symbol itself."""


def dependency_pairs(rules: Iterable[Rewrite], group: Collection[str]) -> tuple[Pair, ...]:
    """A call that is already a proper subterm of the left side terminates by minimality, and makes no pair."""
    return canonical(
        ((left[0] + MARK, *left[1:]), (call[0] + MARK, *call[1:]))
        for left, right in rules
        for call in applications(right)
        if call[0] in group and call not in applications(left)[1:]
    )


class Rules:
    """A set of rules, with over-approximations of what they can do."""

    def __init__(self, rules: Iterable[Rewrite]) -> None:
        self.all = tuple(rules)
        self.by_head: dict[str, list[Rewrite]] = {}
        for rule in self.all:
            self.by_head.setdefault(rule[0][0], []).append(rule)
        self._applicable: dict[Application, list[Rewrite]] = {}
        self._results: dict[Application, set[str] | None] = {}
        self.may_lead = cache(self._may_lead)

    def applicable(self, term: Application) -> list[Rewrite]:
        """The rules that may fire at the root of an instance of `term` once its arguments have been rewritten."""
        if term not in self._applicable:
            rules = self.by_head.get(term[0], ())
            self._applicable[term] = [rule for rule in rules if self._arguments_reach(term, rule[0])]
        return self._applicable[term]

    def _heads_after_root_step(self, term: Application) -> set[str] | None:
        """None if the head may become anything."""
        heads: set[str] = set()
        rights = [right for _, right in self.applicable(term)]
        for right in rights:
            if isinstance(right, int):
                return None
            if right[0] not in heads:
                heads.add(right[0])
                rights += [later for _, later in self.by_head.get(right[0], ())]
        return heads

    def _arguments_reach(self, term: Application, pattern: Application) -> bool:
        for source, target in zip(term[1:], pattern[1:], strict=True):
            if isinstance(source, int) or isinstance(target, int):
                continue
            if source not in self._results:
                self._results[source] = self._heads_after_root_step(source)
            heads = self._results[source]
            if heads is None or target[0] in heads:
                continue
            if source[0] != target[0] or not self._arguments_reach(source, target):
                return False
        return True

    def cap(self, term: FoTerm, fresh: Iterator[int]) -> FoTerm:
        """The top of `term` that no rewriting changes, with a new variable for each part that might."""
        if isinstance(term, int) or self.applicable(term):
            return next(fresh)
        return (term[0], *[self.cap(argument, fresh) for argument in term[1:]])

    def _may_lead(self, call: Application, left: Application) -> bool:
        """Whether an instance of one pair's call may rewrite to an instance of another's left side."""
        if call[0] != left[0] or not self._arguments_reach(call, left):
            return False
        return unify(self.cap(call, count(-1, -1)), left) is not None  # a pair has no negative variable

    def usable(self, pairs: Iterable[Pair], regards: Callable[[str, int], bool] = lambda *_: True) -> list[Rewrite]:
        """The rules that the calls can set off, looking only into the arguments that an order `regards`."""
        found: dict[Rewrite, None] = {}
        terms: list[FoTerm] = [call for _, call in pairs]
        for term in terms:
            if isinstance(term, int):
                continue
            terms += [term[index] for index in range(1, len(term)) if regards(term[0], index)]
            for rule in self.applicable(term):
                if rule not in found:
                    found[rule] = None
                    terms.append(rule[1])
        return list(found)


class Cycle(NamedTuple):
    """What remains to be shown: no endless chain of these pairs, with terminating arguments, under these rules."""

    pairs: tuple[Pair, ...]
    rules: Rules


def cycles(pairs: Sequence[Pair], rules: Rules) -> list[Cycle]:
    """The strongly connected parts of the graph of pairs. An endless chain ends up within one of them."""
    following = [[j for j, (left, _) in enumerate(pairs) if rules.may_lead(call, left)] for _, call in pairs]
    parts = sorted(map(sorted, components(range(len(pairs)), following.__getitem__)))
    return [Cycle(tuple(pairs[i] for i in part), rules) for part in parts if part[1:] or part[0] in following[part[0]]]
