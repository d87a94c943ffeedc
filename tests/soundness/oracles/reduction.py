"""What admission promises, tried on single terms: reduction stops, keeps the type and has one result.

The oracle uses the stepper and the type checker, and nothing from `admission`.
"""

from itertools import islice

from cacrepl.kernel.checker import Checker
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.occurrences import children, needed_variables, subterms
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.stepper import contract, match, redexes
from cacrepl.kernel.substitution import substitute
from tests.kernel.engines import ENGINES, engine
from tests.soundness.trial import Violation

MOST_STEPS = 300
LARGEST_TERM = 600
MOST_REDEXES = 12


class TooLong(Exception):
    """The reduction outgrew its budget without showing a loop."""


def examine(signature, term, rng, orders=3):
    """Reduces the well-typed `term` in random orders, each with another first step. Gives the number of steps."""
    firsts = list(islice(redexes(signature, term), MOST_REDEXES))
    rng.shuffle(firsts)
    firsts.sort(key=lambda redex: redex.rule is None)
    paths = [_path(signature, [term, contract(term, redex)], rng) for redex in firsts[:orders]] or [[term]]
    # Typing reduces types, so it waits until no loop has been seen.
    checker = Checker(signature, needed_variables(term))
    type_ = checker.infer(term)
    for path in paths:
        for reduct in path[1:8] + path[8:][-1:]:
            try:
                checker.check(reduct, type_)
            except Refusal:
                raise Violation("type", term, type_, reduct) from None
    for path in paths:
        if path[-1] != paths[0][-1]:
            raise Violation("normal forms", term, paths[0][-1], path[-1])
    with engine(rng.choice(list(ENGINES))):  # terms this small would never reach the compiler by themselves
        normal = normalise(signature, term)
    if normal != paths[0][-1]:
        raise Violation("normaliser", term, paths[0][-1], normal)
    return sum(len(path) - 1 for path in paths)


def is_seen_to_loop(signature, term, rng):
    """By steps alone, since nothing else need stop in such a signature."""
    first = next(redexes(signature, term), None)
    if first is None:
        return False
    try:
        _path(signature, [term, contract(term, first)], rng)
    except TooLong:
        return False
    except Violation:
        return True
    return False


def _path(signature, path, rng):
    """Continues `path` to a normal form. A term that comes back inside its own reduct is a loop for certain."""
    earlier = {path[0]}
    while len(path) <= MOST_STEPS and _size(path[-1], {}) <= LARGEST_TERM:
        parts = list(subterms(path[-1]))
        for part in parts:
            if part in earlier or _is_instance(part, path[0]):
                raise Violation("loop", part if part in earlier else path[0], path[-1])
        earlier.add(path[-1])
        choices = list(islice(redexes(signature, path[-1], innermost=rng.random() < 0.5), MOST_REDEXES))
        if not choices:
            return path
        redex = rng.choice(choices)
        if any(_is_instance(part, redex.term) for part in subterms(redex.reduct)):
            raise Violation("loop", redex.term, redex.reduct)
        path.append(contract(path[-1], redex))
    raise TooLong


def _is_instance(term, pattern):
    found = match(pattern, term)
    return found is not None and substitute(pattern, found) == term


def _size(term, known):
    if id(term) not in known:
        known[id(term)] = 1 + sum([_size(child, known) for child in children(term)])
    return known[id(term)]
