"""The status line."""

from __future__ import annotations

from cacrepl.session.state import State


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def status_parts(state: State) -> list[str]:
    """The most urgent first, since a narrow terminal cuts the end."""
    proof = state.proof
    parts = []
    if proof is not None:
        parts.append(f"{proof.name}: " + (counted(len(proof.goals), "goal") if proof.goals else "ready for qed"))
    return [
        *parts,
        counted(len(state.signature), "symbol"),
        counted(state.signature.rule_count, "rule"),
        counted(len(state.environment), "variable"),
        f"system {state.options.system}",
    ]
