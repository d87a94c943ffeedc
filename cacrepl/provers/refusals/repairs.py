"""A change that would make a group terminate. One that rewrites the call is tried before it is offered."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from cacrepl.admission.rules.accessibility import check_accessibility, subpatterns
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.sizes.proof import SizeProof
from cacrepl.admission.termination.sizes.scope import SizeProblem
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.refusal import Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import substitute, transform
from cacrepl.kernel.terms import Term, Var, apply, is_kind, spine
from cacrepl.provers.sizes.search import search

_STEPS = 30_000
_MOST_TRIALS = 3


def repair(problem: SizeProblem, call: Call, arguments: Sequence[int]) -> Message:
    """`arguments` are those of the call that should have been smaller."""
    if _only_permutes(call):
        return Message(
            "this rule only permutes the arguments of `{}`: such a law, commutativity say, is a theorem and not a "
            "rule, so prove it and use `rewrite`",
            call.callee,
        )
    general = _general_repair(problem)
    for changed, rule in list(_changed_calls(problem, call, arguments))[:_MOST_TRIALS]:
        rules = tuple(rule if old is call.rule else old for old in problem.group.rules)
        trial = replace(problem, group=replace(problem.group, rules=rules))
        if isinstance(search(trial, _STEPS), SizeProof):
            return Message("the call `{}` would be accepted in its place; or else {}", changed, general)
    return general


def _only_permutes(call: Call) -> bool:
    patterns = spine(substitute(call.rule.lhs, call.rule.forced))[1]
    is_whole_rule = call.callee == call.rule.head and call.term == call.rule.rhs
    return is_whole_rule and call.args != patterns and Counter(call.args) == Counter(patterns)


def _general_repair(problem: SizeProblem) -> Message:
    names = Message.join(", ", [Message("`{}`", name) for name in problem.group.heads])
    if problem.needs_waiver:
        return Message("call {} only on a recursive argument of the constructor that is matched", names)
    return Message(
        "give {} a first argument that counts the steps left: match `succ fuel` in each rule that makes a call, "
        "and pass `fuel` to every call",
        names,
    )


def _changed_calls(problem: SizeProblem, call: Call, arguments: Sequence[int]) -> Iterator[tuple[Term, Rule]]:
    """The call with a variable from inside a pattern for one argument, and its rule so changed, if well typed."""
    rule, (head, args) = call.rule, spine(call.term)
    parts = [part for pattern in rule.patterns for part, path in subpatterns(pattern) if path]
    variables = [part for part in dict.fromkeys(parts) if isinstance(part, Var) and part in rule.context]
    for index in arguments:
        for variable in variables:
            if index < len(args) and args[index] != variable and not is_kind(variable.type):
                changed = apply(head, [*args[:index], variable, *args[index + 1 :]])
                new_rule = replace(rule, rhs=_replaced(rule.rhs, call.term, changed))
                if new_rule.rhs != rule.rhs and _is_well_formed(problem, rule, new_rule):
                    yield changed, new_rule


def _replaced(term: Term, old: Term, new: Term) -> Term:
    return transform(term, lambda part, _: new if part == old else None)


def _is_well_formed(problem: SizeProblem, old: Rule, rule: Rule) -> bool:
    checker = Checker(problem.proven((old,)).signature, rule.context)
    try:
        checker.check(rule.rhs, checker.infer(substitute(rule.lhs, rule.forced)))
        if not problem.needs_waiver:
            check_accessibility(problem.survey, rule)
    except Refusal:
        return False
    return True
