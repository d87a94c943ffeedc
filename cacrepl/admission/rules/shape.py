"""Condition 1: the left side is a `symbol` applied to algebraic terms."""

from __future__ import annotations

from collections.abc import Container

from cacrepl.admission.declared import Declarations
from cacrepl.kernel.numerals import check_numeral
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Num, Sym, Term, Var, spine

ALGEBRAIC = "a pattern is a variable, or a symbol applied to patterns"

_CLOSED_ROLES = {
    Role.AXIOM: ("an axiom", "declare it with `symbol` to give it rules"),
    Role.DEFINITION: ("a definition", "declare it with `symbol` to give it rules"),
    Role.THEOREM: ("a theorem", "declare it with `symbol` to give it rules"),
    Role.INDUCTIVE: ("an inductive type", "declare it with `symbol` to compute it by rules"),
    Role.CONSTRUCTOR: ("a constructor", "for constructors with rules, declare them and their type with `symbol`"),
    Role.RECURSOR: ("a recursor", "declare a `symbol` of your own with the rules you want"),
}


def rule_head(declarations: Declarations, written: Term, new: Container[str]) -> str:
    """The symbol that the rule defines. A recursor takes rules only while it is `new`."""
    head = spine(written)[0]
    if type(head) is not Sym:
        raise Refusal(Code.PATTERN, "the left side of a rule must start with a symbol", culprit=written)
    role = declarations.signature[head.name].role
    if role is not Role.SYMBOL and not (role is Role.RECURSOR and head.name in new):
        what, hint = _CLOSED_ROLES[role]
        message = Message("`{}` is {}, and only a `symbol` can get rules", head.name, what)
        raise Refusal(Code.PATTERN, message, hint=hint, culprit=written)
    return head.name


def algebraic(declarations: Declarations, pattern: Term) -> Term:
    """`pattern` with the definitions at its head unfolded, if its root is then fit for a left side."""
    term = declarations.unfold_head(pattern)
    if type(term) is Num:
        check_numeral(declarations.signature, term)
        return term
    head, args = spine(term)
    if isinstance(head, Var) and not args:
        return term
    if type(head) is not Sym:
        message = Message("`{}` is not a pattern", term)
        raise Refusal(Code.PATTERN, message, hint=ALGEBRAIC, culprit=pattern)
    arity = len(declarations[head.name].variables)
    if len(args) > arity:
        raise too_many_arguments(head, arity, len(args))
    return term


def too_many_arguments(head: Sym, arity: int, given: int) -> Refusal:
    return Refusal(
        Code.PATTERN,
        Message("`{}` is given {} argument(s) here, but its declared type has {}", head.name, given, arity),
        hint="if it returns a function, take the other arguments with `fun` on the right side",
        culprit=head,
    )
