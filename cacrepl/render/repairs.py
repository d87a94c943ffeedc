"""What to try when two rules disagree."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.confluence import Unjoinable
from cacrepl.admission.rules.coverage import missing_cases
from cacrepl.elaboration.known import Known, Separate, patterns_text
from cacrepl.kernel.occurrences import free_variables, subterms
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role
from cacrepl.kernel.stepper import match
from cacrepl.kernel.terms import App, Binder, Style, Sym, Term, Var, head_name, spine

_MOST_CASES = 5  # fewer than `missing_cases` gives, so that it is known whether there are more
_MOST_CLAUSES = 12


def repair(refusal: Unjoinable) -> Message:
    declarations, pair = Declarations(refusal.signature), _default_and_exception(refusal)
    definition = _as_definition(declarations, refusal.overlap.outer.head) if refusal.overlap.at_root else None
    if pair and not pair[1].is_linear:
        return Message(
            "`{}` tests for equal arguments, but no pattern stands for different ones, so `{}` cannot mean "
            '"otherwise": compare them in a `def` by cases, or with `if` and a test such as `=?`',
            Separate("{}", pair[1].shown),
            Separate("{}", pair[0].shown),
        )
    if found := otherwise(refusal):
        general, cases = found
        listed = Message.join(", ", [Separate("`{}`", case) for case in cases[:_MOST_CASES]])
        spelt = Message("spell out its cases: {}{}", listed, " and more" if len(cases) > _MOST_CASES else "")
        advice = spelt if definition is None else Message("{}; or {}", definition, spelt)
        return Message('if `{}` means "otherwise", {}', Separate("{}", general.shown), advice)
    if sides := joining_rule(refusal):
        joining = Message("if the two are meant to be equal, add the rule `{} --> {}`, or try `complete`", *sides)
        return joining if definition is None else Message("{}; if one is to come first, {}", joining, definition)
    apart = Message("make the two left sides disjoint, or make their right sides agree")
    return apart if definition is None else Message("{}; if one is to come first, {}", apart, definition)


def otherwise(refusal: Unjoinable) -> tuple[Rule, list[Term]] | None:
    """The one of the two rules that looks like a default, and the first cases that the other rules leave to it."""
    declarations, pair = Declarations(refusal.signature), _default_and_exception(refusal)
    if pair is None or not _is_clause(declarations, pair[1]):  # no cases lead around such an exception
        return None
    general = pair[0]
    others = tuple(rule for rule in declarations.signature.rules(general.head) if rule is not general)
    cases = [case.term for case in missing_cases(declarations, general.head, others, general.lhs) if case.named]
    return (general, cases) if cases else None


def joining_rule(refusal: Unjoinable) -> tuple[Term, Term] | None:
    """The sides of a rule that would take one of the two results to the other."""
    declarations, (one, other) = Declarations(refusal.signature), refusal.normal_forms
    orientations = sorted(((one, other), (other, one)), key=lambda rule: -len(list(subterms(rule[0]))))
    return next((sides for sides in orientations if _could_be_a_rule(declarations, *sides)), None)


def _default_and_exception(refusal: Unjoinable) -> tuple[Rule, Rule] | None:
    overlap = refusal.overlap
    pairs = [(overlap.outer, overlap.inner), (overlap.inner, overlap.outer)] if overlap.at_root else []
    return next((pair for pair in pairs if _is_more_general(*pair)), None)


def _is_more_general(general: Rule, special: Rule) -> bool:
    return match(general.lhs, special.lhs) is not None and match(special.lhs, general.lhs) is None


def _as_definition(declarations: Declarations, name: str) -> Message | None:
    """Offers the `def` whose clauses are the symbol's rules, if they can all be clauses."""
    rules = declarations.signature.rules(name)
    if len({len(rule.patterns) for rule in rules}) > 1 or not all(_is_clause(declarations, rule) for rule in rules):
        return None
    shown = _exceptions_first(rules)[:_MOST_CLAUSES]
    rows = [_explicit_patterns(declarations, rule) for rule in shown]
    if not all(rows):
        return None
    clauses = [Separate(" | {} => {}", patterns_text(row), Known(it.rhs)) for row, it in zip(rows, shown, strict=True)]
    text = Message("{}{}", Message.join("", clauses), " | …" if len(shown) < len(rules) else "")
    type_ = declarations.signature[name].type
    return Message("write a `def`, where the first clause that matches wins: `def {} : {}{};`", name, type_, text)


def _exceptions_first(rules: Sequence[Rule]) -> list[Rule]:
    ordered: list[Rule] = []
    for rule in rules:
        places = (place for place, earlier in enumerate(ordered) if _is_more_general(earlier, rule))
        ordered.insert(next(places, len(ordered)), rule)
    return ordered


def _explicit_patterns(declarations: Declarations, rule: Rule) -> list[Term]:
    """None at all if an implicit argument is taken apart."""
    pairs = list(zip(spine(rule.shown)[1], declarations[rule.head].styles, strict=False))
    if any(style is Style.IMPLICIT and not isinstance(pattern, Var) for pattern, style in pairs):
        return []
    return [pattern for pattern, style in pairs if style is not Style.IMPLICIT]


def _is_clause(declarations: Declarations, rule: Rule) -> bool:
    names = [part.name for part in subterms(*rule.patterns) if type(part) is Sym]
    return rule.is_linear and all(map(declarations.is_constructor, names))


def _could_be_a_rule(declarations: Declarations, lhs: Term, rhs: Term) -> bool:
    name = head_name(lhs)
    return (
        name is not None
        and declarations.signature[name].role is Role.SYMBOL
        and set(free_variables(rhs)) <= set(free_variables(lhs))
        and not any(isinstance(it, Binder) or (type(it) is App and type(it.head) is not Sym) for it in subterms(lhs))
    )
