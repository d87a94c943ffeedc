"""Admits rules whose right sides hold a `match` or an `if`, lifting those that hide a recursive call."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft, left_side
from cacrepl.admission.rules.shape import rule_head
from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.helpers import is_helper_name
from cacrepl.elaboration.cases.lifting import Lifter
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration, Signature
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Term, head_name, spine

Admit = Callable[[Sequence[Declaration], Sequence[RuleDraft]], Theory]
"""Admits the command's own declarations, followed by these."""

_NO_GUARD = "the `if` or `match` around the call was no help: the call must be seen to shrink whatever is tested"


class ReadRule(NamedTuple):
    written: Term
    left: LeftSide
    right: Term


def read_rules(signature: Signature, drafts: Sequence[RuleDraft]) -> list[ReadRule]:
    declarations = Declarations(signature)
    heads = frozenset([rule_head(declarations, draft.written, ()) for draft in drafts])
    lefts = [left_side(declarations, draft.written, heads) for draft in drafts]
    return [ReadRule(draft.written, left, draft.right_side(left)) for draft, left in zip(drafts, lefts, strict=True)]


def admit_lifting(signature: Signature, rules: Sequence[ReadRule], admit: Admit, *, is_trusted: bool) -> Theory:
    """Lifts as little as will do, since a match that is not lifted is the same wherever it is written.

    Where termination is trusted all is lifted, so that a call waits in its branch until that is taken.
    """
    group = [head_name(rule.written) or "" for rule in rules]
    lifter = Lifter(signature, group, everywhere=is_trusted)
    try:
        return _admitted(lifter, rules, admit)
    except Refusal as refusal:
        if refusal.code is not Code.TERMINATION or not lifter.could_lift_more:
            raise
        failure = refusal
    try:
        return _admitted(Lifter(signature, group, everywhere=True), rules, admit)
    except Refusal as second:
        if second.code is Code.LIMIT:
            raise
    failure.notes.append(Message(_NO_GUARD))
    raise failure


def _admitted(lifter: Lifter, rules: Sequence[ReadRule], admit: Admit) -> Theory:
    drafts = [RuleDraft(rule.written, partial(_moved, lifter.lifted(rule.right), rule.left)) for rule in rules]
    try:
        return admit(lifter.declarations, [*drafts, *lifter.drafts])
    except Refusal as refusal:
        if refusal.culprit is not None and (origin := lifter.origins.get(id(spine(refusal.culprit)[0]))):
            refusal.culprit = origin[1]
        refusal.message = _without_helpers(refusal.message)
        raise


def _without_helpers(message: Message) -> Message:
    """Leaves them out where it lists the symbols of a group."""
    parts = [_without_helpers(part) if isinstance(part, Message) else part for part in message.parts]
    own = [part for part in parts if not (isinstance(part, Message) and is_helper_name(str(part)))]
    is_list = message.template == ", ".join(["{}"] * len(parts))
    return Message.join(", ", own) if is_list and own else Message(message.template, *parts)


def _moved(right: Term, before: LeftSide, left: LeftSide) -> Term:
    """Reading one left side twice gives the same context, but for the identity of its variables."""
    return substitute(right, dict(zip(before.context, left.context, strict=True)))
