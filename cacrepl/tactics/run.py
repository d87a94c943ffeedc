"""Runs one tactic on a proof."""

from __future__ import annotations

from collections.abc import Callable

from cacrepl.admission.theory import Theory
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.notation import Notation
from cacrepl.tactics import application, auto, basics, conversion, equality, induction, rewriting
from cacrepl.tactics.proof import Proof
from cacrepl.tactics.step import Step

_TACTICS: dict[str, Callable[[Step, Tactic], None]] = {
    "intro": basics.intro,
    "revert": basics.revert,
    "exact": basics.exact,
    "refine": basics.refine,
    "assumption": basics.assumption,
    "have": basics.have,
    "admit": basics.admit,
    "apply": application.apply_,
    "constructor": application.constructor,
    "split": application.split,
    "left": application.left,
    "right": application.right,
    "exists": application.exists,
    "induction": induction.induction,
    "cases": induction.cases,
    "reflexivity": equality.reflexivity,
    "symmetry": equality.symmetry,
    "discriminate": equality.discriminate,
    "injection": equality.injection,
    "rewrite": rewriting.rewrite,
    "simpl": conversion.simpl,
    "unfold": conversion.unfold,
    "auto": auto.auto,
}


def run_tactic(theory: Theory, notation: Notation, proof: Proof, tactic: Tactic) -> Proof:
    """`proof` must have a goal."""
    step = Step(theory, notation, proof)
    _TACTICS[tactic.word](step, tactic)
    return step.result()
