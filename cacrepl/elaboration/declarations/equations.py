"""The equations given to `complete`, typed and turned into first-order terms."""

from __future__ import annotations

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import reachable
from cacrepl.admission.rules.patterns import IllTyped, TypedPattern
from cacrepl.admission.rules.unification import Clash
from cacrepl.elaboration.declarations.patterns import PatternReader
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Sym, Term, Var, spine
from cacrepl.recheck.first_order.terms import FoRule, FoTerm
from cacrepl.syntax.commands import Equation
from cacrepl.syntax.notation import Notation


def typed_sides(signature: Signature, notation: Notation, equation: Equation) -> tuple[Term, Term]:
    """Both sides, with what typing forces put in."""
    declarations = Declarations(signature)
    reader, pattern = PatternReader(declarations, notation), TypedPattern(declarations, ())
    sides = [reader.read(equation.left), reader.read(equation.right)]
    types = []
    try:
        for index, side in enumerate(sides):
            if not isinstance(side, Var):
                pattern.read(side)
                sides[index] = pattern.linear
                types.append(pattern.type)
        types += [
            pattern.occurrences[side][0].type for side in sides if isinstance(side, Var) and side in pattern.occurrences
        ]
        for first, *repeats in pattern.occurrences.values():
            for repeat in repeats:
                pattern.unifier.equate(first.type, repeat.type)
                pattern.unifier.equate(first, repeat)
        for fresh, written in pattern.written_out:
            pattern.unifier.equate(fresh, substitute(written, {old: pattern.value(old) for old in pattern.occurrences}))
        if len(types) == 2:
            pattern.unifier.equate(*types)
    except (IllTyped, Clash) as error:
        clash = error.clash if isinstance(error, IllTyped) else error
        notes = [Message("`{}` and `{}` would have to be convertible", clash.left, clash.right)]
        raise Refusal(Code.TYPE, "this equation is not well typed", notes=notes, span=equation.span) from None
    values = {old: pattern.value(old) for old in pattern.occurrences}
    left, right = (pattern.unifier.resolve(substitute(side, values)) for side in sides)
    return left, right


def first_order_rule(left: Term, right: Term) -> FoRule | None:
    numbers: dict[Term, int] = {}

    def encode(term: Term) -> FoTerm | None:
        head, args = spine(term)
        if type(head) is not Sym:
            return numbers.setdefault(head, len(numbers)) if isinstance(head, Var) and not args else None
        encoded = [encode(arg) for arg in args]
        return None if None in encoded else (head.name, *encoded)

    sides = encode(left), encode(right)
    return None if sides[0] is None or sides[1] is None else (sides[0], sides[1])


def existing_rules(signature: Signature, terms: list[Term]) -> list[FoRule]:
    """The algebraic rules of the symbols in `terms`, and of those they call."""
    found: list[FoRule | None] = []

    def read(name: str) -> list[str]:
        rules = signature.rules(name)
        found.extend(first_order_rule(substitute(rule.lhs, rule.forced), rule.rhs) for rule in rules)
        return symbols(*[rule.rhs for rule in rules])

    reachable(symbols(*terms), read)
    return [rule for rule in found if rule is not None]
