"""A brief search for a loop to show with a refusal. It changes no verdict."""

from __future__ import annotations

from itertools import islice

from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import contract, match, redexes
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Term

_MOST_TERMS = 60
_MOST_REDEXES = 6
_LARGEST_TERM = 300


def find_loop(signature: Signature, rules: tuple[Rule, ...]) -> tuple[Term, ...] | None:
    """A reduction sequence from a left side to a term that contains an instance of it."""
    paths = [(substitute(rule.lhs, rule.forced), rule.rhs) for rule in rules]
    queue: list[tuple[Term, ...]] = list(paths)
    for count, path in enumerate(queue):
        parts = list(islice(subterms(path[-1]), _LARGEST_TERM))
        if any(match(path[0], part) is not None for part in parts):
            return path
        if count < _MOST_TERMS and len(parts) < _LARGEST_TERM:
            steps = islice(redexes(signature, path[-1]), _MOST_REDEXES)
            queue += [(*path, contract(path[-1], redex)) for redex in steps]
    return None
