"""Conditions 1, 2, 5 and 6: what is asked of each rule by itself.

A rule `l --> r` preserves types if Γ ⊢ r : T where Γ ⊢ lρ : T, and every well-typed instance of `l` agrees with ρ up
to conversion (the paper's "well-typed rules"). The certificate offers Γ and ρ, and both claims are checked. Safety
keeps a rule from telling types apart, so that a polymorphic symbol behaves alike at every interpretation of them.
"""

from collections import Counter

from ..calculus.patterns import Consequences, subterms
from ..calculus.substitution import substitute
from ..calculus.terms import Rule, Symbol, Term, Variable, is_kind, spine, variables_in
from ..calculus.theory import Theory
from ..calculus.typing_rules import Typing
from ..verdict import Refused


def check_shape(rule: Rule) -> None:
    """Condition 1, but for the number of arguments, which needs the head's type to be typed first."""
    if rule.head.role not in ("symbol", "recursor"):
        raise Refused("pattern", f"no {rule.head.role} may have rules")
    for _, pattern in subterms(rule.left):
        head = spine(pattern)[0]
        if not isinstance(pattern, Variable) and not (isinstance(head, Symbol) and head.body is None):
            raise Refused("pattern", "a left side holds a binder, an applied variable or a definition")
    if rule.context.keys() & rule.forced.keys() or rule.context.keys() | rule.forced.keys() != variables_in(rule.left):
        raise Refused("scope", "Γ and ρ do not share out the variables of the left side")


def check_preservation(rule: Rule, theory: Theory) -> None:
    """Condition 2. The equations of the left side are solved only once ρ has shown that they have a typed solution."""
    typing = Typing(theory.typed, theory.evaluator)
    typing.assume(rule.context)
    left_type = typing.infer(substitute(rule.left, rule.forced))
    if len(rule.patterns) > len(theory.declared(rule.head).domains):
        raise Refused("pattern", "a left side has more arguments than the type of its head has products")
    known = Consequences(rule.left, theory.evaluator)
    for variable, value in rule.forced.items():
        if not theory.evaluator.convertible(known.solved(variable), known.solved(value)):
            raise Refused("type", "ρ gives a variable a value that typing does not force")
    typing.check(rule.right, left_type)
    repeated = repeated_variables(rule)
    for path, pattern in subterms(rule.left):
        is_inspected = path and (pattern in repeated or not isinstance(pattern, Variable))
        if is_inspected and is_kind(typing.infer(substitute(pattern, rule.forced))):
            raise Refused("safety", "a pattern inspects a type, or compares two")


def repeated_variables(rule: Rule) -> set[Term]:
    counts = Counter(pattern for _, pattern in subterms(rule.left) if isinstance(pattern, Variable))
    return {variable for variable, count in counts.items() if count > 1}


def are_distinct_variables(terms: list[Term]) -> bool:
    return all(isinstance(term, Variable) for term in terms) and len(set(terms)) == len(terms)


def check_safety(rule: Rule, theory: Theory) -> None:
    """Condition 5."""
    domains = theory.declared(rule.head).domains
    predicates = [substitute(pattern, rule.forced) for at, pattern in enumerate(rule.patterns) if is_kind(domains[at])]
    if not are_distinct_variables(predicates):
        raise Refused("safety", "after ρ, its predicate arguments are not distinct variables", rule.head.name)


def check_elimination(rule: Rule) -> None:
    """Condition 6: a type that is computed may not be one that an object held, which could be a bigger one."""
    used = {variable for variable in variables_in(rule.right) if is_kind(rule.context[variable])}
    if not used <= set(rule.patterns):
        raise Refused("elimination", "it computes a type from a predicate that is not its argument", rule.head.name)
