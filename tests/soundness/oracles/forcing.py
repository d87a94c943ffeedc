"""Gets past the elaborator and the checks that come before the review, so that both checkers see a bad rule."""

from contextlib import ExitStack, contextmanager
from copy import copy
from dataclasses import replace
from unittest.mock import patch

from cacrepl.admission import review
from cacrepl.admission.rules import patterns, preservation, shape
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import App, Binder, apply, head_name


class Credulous(Checker):
    def check(self, term, expected):
        pass


def _any_head(declarations, written, new, checked=shape.rule_head):
    """But for a recursor, which the second checker cannot tell from one with that rule of its own."""
    name = head_name(written)
    is_forced = name is not None and declarations.signature[name].role is not Role.RECURSOR
    return name if is_forced else checked(declarations, written, new)


def _any_repeats(declarations, pattern, *rest, checked=preservation._forced_predicates):
    """A repeated type is then tested. A type that is written out cannot be: no rule can hold one."""
    return checked(declarations, pattern, *rest) if pattern.written_out else {}


# What lets a rule get as far as the review, by the code that stopped it.
WAIVERS = {
    "pattern": [(shape, "rule_head", _any_head), (patterns, "algebraic", lambda it, pattern: it.unfold_head(pattern))],
    "safety": [(preservation, "_forced_predicates", _any_repeats)],
    "type": [(preservation, "Checker", Credulous)],
}


def forced(session, text, code):
    """The theory with a command that was refused before its review. None if it cannot be made into core terms."""
    candidates = []

    def stop(candidate, change):
        candidates.append(candidate)
        raise Refusal(Code.ASSERTION, "forced through")

    if code in WAIVERS:
        with ExitStack() as stack:
            for owner, name, replacement in [*WAIVERS[code], (review, "reviewed", stop)]:
                stack.enter_context(patch.object(owner, name, replacement))
            copy(session).run(text)
    return candidates[0] if candidates else None


@contextmanager
def damaging(first, second):
    """Meanwhile, each elaborated right side has one part in place of another. Two fractions say which."""
    typed_rule = preservation.typed_rule

    def damaged(left, right):
        own, others = ([it for it in subterms(right, *more) if not it.loose] for more in ((), left.context))
        return _with_part(right, own[int(first * len(own))], others[int(second * len(others))])

    def with_damage(declarations, head, draft, defined):
        if declarations.signature[head].role is Role.SYMBOL:
            right_side = draft.right_side
            draft = replace(draft, right_side=lambda left: damaged(left, right_side(left)))
        return typed_rule(declarations, head, draft, defined)

    with patch.object(preservation, "typed_rule", with_damage):
        yield


def _with_part(term, old, new):
    if term == old:
        return new
    if type(term) is App:
        return apply(_with_part(term.head, old, new), [_with_part(arg, old, new) for arg in term.args])
    if isinstance(term, Binder):
        return term.rebuilt(_with_part(term.domain, old, new), _with_part(term.body, old, new))
    return term
