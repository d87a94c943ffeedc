"""Warnings about clauses. They are left on the clauses, where the session finds them once the command is accepted."""

from __future__ import annotations

from collections.abc import Container, Sequence

from cacrepl.admission.declared import Declarations
from cacrepl.elaboration.cases.rows import Row, constructors_of
from cacrepl.elaboration.known import patterns_text
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Term, Var
from cacrepl.syntax.tree import Case


def note_unused(rows: Sequence[Row], used: Container[Case]) -> None:
    for number, row in enumerate(rows, 1):
        if row.case in used:
            row.case.warnings.pop("never", None)
            continue
        reason = "the clauses before it take all its cases, or its patterns cannot have the types needed"
        catch_all = next((it for it in rows[: number - 1] if all(isinstance(p, Var) for p in it.patterns)), None)
        if catch_all is not None and catch_all.names:
            names = ", ".join([f"`{name}`" for name in catch_all.names])
            reason = f"an earlier clause matches anything, since no constructor is called {names}"
        patterns = patterns_text(row.patterns)
        row.case.warnings["never"] = Message("the clause for `{}` can never match: {}", patterns, reason)


def misspelt_constructor(declarations: Declarations, name: str, type_: Term) -> Message | None:
    """For a pattern variable that nothing uses."""
    from difflib import get_close_matches

    constructors = constructors_of(declarations, declarations.constant_head(type_)) or ()
    by_spelling = {constructor.lower(): constructor for constructor in constructors}
    for close in get_close_matches(name.lower(), by_spelling, 1, cutoff=0.66) if len(name) > 2 else ():
        template = "`{}` is a pattern variable, so it matches anything; did you mean the constructor `{}`?"
        return Message(template, name, by_spelling[close])
    return None


def note_misspelt(declarations: Declarations, case: Case, name: str, type_: Term) -> None:
    if warning := misspelt_constructor(declarations, name, type_):
        case.warnings[f"name {name}"] = warning
