"""The status line."""

from __future__ import annotations

from cacrepl.render.counting import counted
from cacrepl.session.state import State


def status_parts(state: State) -> list[str]:
    """The most urgent first, since a narrow terminal cuts the end."""
    proof = state.proof
    parts = []
    if proof is not None:
        parts.append(f"{proof.name}: " + (counted(len(proof.goals), "goal") if proof.goals else "ready for qed"))
    return [
        *parts,
        f"system {state.options.system}",
        counted(len(state.signature), "symbol"),
        counted(state.signature.rule_count, "rule"),
        counted(len(state.environment), "variable"),
    ]


def status_line(parts: list[str], columns: int, *, unicode: bool) -> str:
    """As many whole parts as fit."""
    line = f" {parts[0]}"
    for part in parts[1:]:
        longer = f"{line} {'·' if unicode else '|'} {part}"
        if len(longer) < columns:
            line = longer
    return line
