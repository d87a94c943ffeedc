"""Admits the helper that a `match` or an `if` turns out to need.

Two modules that both need one helper must get the very same symbol and rules, or they could not be imported together.
So a helper for types that come from modules is admitted once, on top of just those modules, and merged in from there.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from cacrepl.admission.admit import admit, merge
from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.helpers import Helper, MissingHelper, Recipe
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import Binder, Pi, Term, is_kind
from cacrepl.provers.prover import PROVER
from cacrepl.session.state import Module, State


def with_helper(state: State, missing: MissingHelper, trusted: frozenset[str]) -> State:
    helper = missing.recipe.declaration
    if unborn := [name for name in symbols(helper.type) if name not in state.signature]:
        raise Refusal(
            Code.SCOPE,
            Message("this `{}` needs `{}`, which the same command declares", helper.word, unborn[0]),
            hint="take it apart with the patterns of a rule, or in a later command",
            span=missing.span,
        )
    try:
        return replace(state, theory=provided(state.theory, missing.recipe, state.modules.values(), trusted))
    except Refusal as refusal:
        refusal.span = missing.span
        raise


def provided(theory: Theory, recipe: Recipe, modules: Collection[Module], trusted: frozenset[str]) -> Theory:
    """`theory` with the helper. Checks are waived only if it needs that."""
    if recipe.declaration.name in theory.signature:
        return theory
    try:
        if (shared := _shared(theory, recipe, modules)) is not None:
            return merge(theory, shared, PROVER)
    except Refusal as refusal:  # it may need a rule that the modules lack, or `trust`
        if refusal.code is Code.LIMIT:
            raise
    for used in recipe.uses:
        theory = provided(theory, used, modules, trusted)
    try:
        return admit(theory, [recipe.declaration], recipe.drafts)
    except Refusal as refusal:
        if refusal.code is Code.LIMIT or not trusted:
            raise
    return admit(theory, [recipe.declaration], recipe.drafts, trusted)


def _shared(theory: Theory, recipe: Recipe, modules: Collection[Module]) -> Theory | None:
    """None if the helper mentions a symbol of the present file: then whoever sees that symbol sees the helper too."""
    homes = _homes(theory, recipe.declaration, modules)
    if not homes:
        return None
    key = recipe.declaration.name, homes[1:]
    if key not in homes[0].helpers:
        base = homes[0].step.state.theory
        for module in homes[1:]:
            base = merge(base, module.step.state.theory, PROVER)
        for used in recipe.uses:
            base = provided(base, used, modules, frozenset())
        helper = replace(recipe.declaration, type=_with_plain_names(recipe.declaration.type))
        homes[0].helpers[key] = base if helper.name in base.signature else admit(base, [helper], recipe.drafts)
    return homes[0].helpers[key]


def _homes(theory: Theory, helper: Helper, modules: Collection[Module]) -> tuple[Module, ...]:
    """The modules that declare the symbols in its type; none at all if one of those has no module."""
    found = [_home(theory.signature[name], modules) for name in symbols(helper.type)]
    return () if None in found else tuple({module: None for module in found if module is not None})


def _home(declaration: Declaration, modules: Collection[Module]) -> Module | None:
    """Every other module that has the symbol imports this one."""
    smallest_first = sorted(modules, key=lambda module: len(module.step.state.modules))
    return next((it for it in smallest_first if it.step.state.signature.get(declaration.name) is declaration), None)


def _with_plain_names(type_: Term) -> Term:
    """Whoever needs a shared helper first, it is the same: its binders are named by what they range over."""

    def visit(part: Term, _depth: int) -> Term | None:
        if not isinstance(part, Binder):
            return None
        name = "A" if is_kind(part.domain) else "f" if type(part.domain) is Pi else "x"
        return type(part)(name, _with_plain_names(part.domain), _with_plain_names(part.body), part.style)

    return transform(type_, visit)
