"""The two ways to extend a theory: `admit` new declarations and rules, or `merge` another theory into it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from cacrepl.admission.graphs import reachable
from cacrepl.admission.theory import Theory, users_of, with_users
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Block, Declaration, Role, Signature

if TYPE_CHECKING:
    from cacrepl.admission.rules.preservation import RuleDraft
    from cacrepl.admission.termination.prover import Prover


def admit(
    theory: Theory,
    declarations: Sequence[Declaration],
    drafts: Sequence[RuleDraft] = (),
    trusted: frozenset[str] = frozenset(),
    prover: Prover | None = None,
) -> Theory:
    """Each declaration may mention those before it. The rules are checked together, and none helps to type another."""
    candidate = theory
    for declaration in declarations:
        with _shown_in(candidate.signature):
            _check_declaration(candidate.signature, declaration)
        candidate = _declared(candidate, declaration)
    candidate = replace(candidate, latest=tuple(declaration.name for declaration in declarations))
    blocks = _blocks(declarations)
    return _with_rules(theory, candidate, blocks, drafts, trusted, prover) if drafts or blocks else candidate


def _with_rules(
    theory: Theory,
    candidate: Theory,
    blocks: list[Block],
    drafts: Sequence[RuleDraft],
    trusted: frozenset[str],
    prover: Prover | None,
) -> Theory:
    # A file of plain definitions never gets here, and starts faster without these.
    from cacrepl.admission.declared import Declarations
    from cacrepl.admission.review import Change, reviewed
    from cacrepl.admission.rules.preservation import typed_rule
    from cacrepl.admission.rules.shape import rule_head
    from cacrepl.admission.types.positivity import check_form

    proven = Declarations(candidate.signature)
    with _shown_in(candidate.signature):
        for block in blocks:
            check_form(proven, block)
        heads = [rule_head(proven, draft.written, candidate.latest) for draft in drafts]
        defined = frozenset(heads)
        rules = [typed_rule(proven, head, draft, defined) for head, draft in zip(heads, drafts, strict=True)]
    types = [name for block in blocks for name in block.types]
    candidate = replace(_ruled(candidate, rules), latest=tuple(dict.fromkeys([*candidate.latest, *heads])))
    members = [name for block in blocks for name in block.types + block.symbols]
    waived = candidate.waived
    for check, names in (("positivity", members), ("termination", heads), ("confluence", heads)):
        for name in names if check in trusted else ():
            waived = waived.set(name, (waived.get(name) or frozenset()) | {check})
    change = Change((theory,), proven.signature, tuple(dict.fromkeys([*types, *heads])), trusted, prover)
    with _shown_in(candidate.signature):
        return reviewed(replace(candidate, waived=waived), change)


def merge(theory: Theory, other: Theory, prover: Prover | None = None) -> Theory:
    """The union, if it is admissible. What the two share, they hold as the very same objects."""
    if not theory.signature:
        return replace(other, latest=())
    merged, touched = replace(theory, latest=()), []
    for declaration in other.signature:
        known = theory.signature.get(declaration.name)
        if known is None:
            merged = _declared(merged, declaration)
        elif known is not declaration:
            message = Message("`{}` is declared both here and in the module", declaration.name)
            raise Refusal(Code.SCOPE, message, hint="names are not qualified: rename one of the two")
        elif _facts(theory, known.name) != _facts(other, known.name):
            touched.append(known.name)
    for declaration in other.signature:
        if declaration.name not in theory.signature or declaration.name in touched:
            merged = _with_facts(merged, other, declaration.name)
        # A symbol's critical pairs grow with the rules of those it matches on, even where its own rules do not.
        own, theirs = (it.pairs.get(declaration.name) or () for it in (theory, other))
        if theirs and theirs is not own:
            merged = replace(merged, pairs=merged.pairs.set(declaration.name, tuple(dict.fromkeys(own + theirs))))
    if not touched:
        return merged

    from cacrepl.admission.review import Change, reviewed

    affected = set(reachable(touched, lambda name: users_of(merged, name)))
    proven = Signature()
    for declaration in merged.signature:
        name = declaration.name
        shared = [rule for rule in theory.signature.rules(name) if rule in other.signature.rules(name)]
        proven = proven.declare(declaration).with_rules(shared if name in affected else merged.signature.rules(name))
    with _shown_in(merged.signature):
        return reviewed(merged, Change((theory, other), proven, tuple(touched), prover=prover))


def _facts(theory: Theory, name: str) -> tuple[object, ...]:
    return frozenset(theory.signature.rules(name)), theory.reached.get(name), theory.waivers(name)


def _with_facts(theory: Theory, other: Theory, name: str) -> Theory:
    """Adds the rules of one symbol, and what is known of it, from `other`."""
    own = theory.signature.rules(name)
    if rules := [rule for rule in other.signature.rules(name) if rule not in own]:
        theory = _ruled(theory, rules)
    if (proof := other.termination.get(name)) and name not in theory.termination:
        theory = replace(theory, termination=theory.termination.set(name, proof))
    if reached := other.reached.get(name):
        held = symbols(*[theory.signature[symbol].type for symbol, _ in sorted(reached)])
        union = reached | (theory.reached.get(name) or frozenset())
        theory = replace(theory, reached=theory.reached.set(name, union), users=with_users(theory.users, name, held))
    if waivers := other.waivers(name):
        theory = replace(theory, waived=theory.waived.set(name, waivers | theory.waivers(name)))
    return theory


def _check_declaration(signature: Signature, declaration: Declaration) -> None:
    if type(declaration.role) is not Role:  # roles are told apart by identity
        raise Refusal(Code.TYPE, Message("`{}` has no role", declaration.name))
    checker = Checker(signature.interpreted() if declaration.body is None else signature)
    checker.sort_of(declaration.type)
    if declaration.body is not None:
        if declaration.role not in (Role.DEFINITION, Role.THEOREM):
            raise Refusal(Code.TYPE, Message("`{}` cannot have a body", declaration.name))
        checker.check(declaration.body, declaration.type)


def _blocks(declarations: Sequence[Declaration]) -> list[Block]:
    """A block is declared whole and at once, so an inductive type never gains a constructor."""
    blocks = list(dict.fromkeys(declaration.block for declaration in declarations if declaration.block))
    listed = {
        (name, role, block)
        for block in blocks
        for role, names in (
            (Role.INDUCTIVE, block.types),
            (Role.SYMBOL, block.symbols),
            *[(Role.CONSTRUCTOR, names) for names in block.constructors.values()],
        )
        for name in names
    }
    given = {
        (it.name, it.role, it.block) for it in declarations if it.block or it.role in (Role.INDUCTIVE, Role.CONSTRUCTOR)
    }
    if listed != given or not all(block.types for block in blocks):
        raise Refusal(Code.SCOPE, "the declarations do not make up whole inductive blocks")
    return blocks


def _declared(theory: Theory, declaration: Declaration) -> Theory:
    used = symbols(declaration.type, declaration.body or declaration.type)
    users = with_users(theory.users, declaration.name, used)
    if block := declaration.block:
        for name in block.types:
            users = with_users(users, name, [declaration.name])
    return replace(theory, signature=theory.signature.declare(declaration), users=users)


def _ruled(theory: Theory, rules: Sequence[Rule]) -> Theory:
    users = theory.users
    for rule in rules:
        users = with_users(users, rule.head, symbols(rule.lhs, rule.rhs))
    return replace(theory, signature=theory.signature.with_rules(rules), users=users)


@contextmanager
def _shown_in(signature: Signature) -> Iterator[None]:
    """A refusal may mention symbols that the session will not keep."""
    try:
        yield
    except Refusal as refusal:
        refusal.signature = refusal.signature or signature
        raise
