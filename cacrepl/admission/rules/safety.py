"""Conditions 5 and 6: no rule depends on which type it is given, and a type is never taken out of an object."""

from __future__ import annotations

from cacrepl.admission.declared import Declarations
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Term, Var, is_kind


def check_safety(declarations: Declarations, rule: Rule) -> None:
    seen: dict[Term, int] = {}
    for number, (parameter, pattern) in enumerate(
        zip(declarations[rule.head].variables, rule.patterns, strict=False), 1
    ):
        if not is_kind(parameter.type):
            continue
        value = substitute(pattern, rule.forced)
        if not isinstance(value, Var):
            problem = Message("typing makes argument {} of `{}` the type `{}`", number, rule.head, value)
        elif value in seen:
            problem = Message("typing makes arguments {} and {} of `{}` the same type", seen[value], number, rule.head)
        else:
            seen[value] = number
            continue
        raise Refusal(
            Code.SAFETY,
            Message("this rule is not safe: {}", problem),
            notes=[
                Message("in the rule {}", rule),
                "a rule that learns which type it was given can make a well-typed term loop, as Girard's J does",
            ],
            hint="only a recursor may: it returns an object, matches one constructor, and its indices are variables",
            culprit=rule.written,
        )


def check_elimination(rule: Rule) -> None:
    """For a rule that computes a type."""
    for variable in free_variables(rule.rhs):
        if is_kind(variable.type) and variable not in rule.patterns:
            raise Refusal(
                Code.ELIMINATION,
                Message(
                    "`{}` computes a type from the type `{}`, which it takes out of an object", rule.head, variable
                ),
                notes=[
                    Message("in the rule {}", rule),
                    "a type could then hold all types and give them back, which is Girard's paradox",
                ],
                hint=Message(
                    "make `{}` a parameter of the type that holds it, and pass it to `{}`", variable, rule.head
                ),
                culprit=rule.written,
            )
