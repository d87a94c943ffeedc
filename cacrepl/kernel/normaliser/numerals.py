"""Which types are shaped like the natural numbers."""

from __future__ import annotations

from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.terms import App, Num, Pi, Sym, Var


def counting_symbols(signature: Signature, carrier: Sym) -> tuple[Sym, Sym, bool] | None:
    """A zero and a successor whose numerals are normal, and whether no other constructor comes next."""
    makers = signature.first_makers(carrier.name)
    alone = len(makers) < 3 or not signature.is_constant(makers[2].name)
    if len(makers) < 2 or (not alone and makers[2].role is Role.CONSTRUCTOR):
        return None
    for zero, succ in (makers[0], makers[1]), (makers[1], makers[0]):
        if type(zero.type) is Sym and type(succ.type) is Pi and succ.type.domain == succ.type.body == carrier:
            found = Sym(zero.name), Sym(succ.name), alone or makers[0].role is Role.CONSTRUCTOR
            return found if never_rewritten(signature, found[0], found[1]) else None
    return None


def never_rewritten(signature: Signature, zero: Sym, succ: Sym) -> bool:
    """Whether all the numerals made of these are normal."""
    if not signature.is_constant(zero.name) or signature[succ.name].body is not None:
        return False
    for rule in signature.rules(succ.name):
        pattern = rule.lhs
        while type(pattern) is App and pattern.head == succ:
            pattern = pattern.args[0]
        if isinstance(pattern, Var | Num) or pattern in (zero, succ):
            return False
    return True
