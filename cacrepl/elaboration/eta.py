"""Notices where two terms would be the same if `fun x => f x` were `f`, so that a refusal can say that it is not."""

from __future__ import annotations

from cacrepl.kernel.normaliser import normalise_within
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import instantiate, transform
from cacrepl.kernel.terms import KIND, STAR, App, Bound, Lam, Term, apply

_STEPS = 5_000  # a message must not start a long computation

_HINT = Message(
    "they differ only by η: there is no η here, so `fun x => f x` and `f` are not convertible; write the same one in "
    "both places"
)


def eta_hint(signature: Signature, left: Term, right: Term) -> Message | None:
    """For two well-typed terms that are not convertible."""
    if left.holes or right.holes or KIND in (left, right):
        return None
    first, second = [normalise_within(signature, side, _STEPS) for side in (left, right)]
    if first is None or second is None or first == second:
        return None
    return _HINT if _contracted(first) == _contracted(second) else None


def _contracted(term: Term) -> Term:
    done: dict[int, Term] = {}  # normal forms share their parts

    def visit(part: Term, _depth: int) -> Term | None:
        if type(part) is not Lam:
            return None
        if id(part) not in done:
            done[id(part)] = eta_short(Lam(part.name, transform(part.domain, visit), transform(part.body, visit)))
        return done[id(part)]

    return transform(term, visit)


def eta_short(function: Lam) -> Term:
    """`f` for `fun x => f x`, and any other function as it is."""
    body = function.body
    if type(body) is App and body.args[-1] == Bound(0):
        shorter = apply(body.head, body.args[:-1])
        if not uses_index(shorter):
            return instantiate(shorter, (STAR,))
    return function
