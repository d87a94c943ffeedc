"""Runs one tactic on a proof."""

from __future__ import annotations

from cacrepl.admission.theory import Theory
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.terms import Pi
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Name
from cacrepl.tactics.engine.proof import Proof
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.basics import introduce
from cacrepl.tactics.registry import implementation


def run_tactic(theory: Theory, notation: Notation, proof: Proof, tactic: Tactic) -> Proof:
    """`proof` must have a goal. A tactic that fails gets a second try with the returned hypotheses introduced."""
    step = Step(theory, notation, proof)
    try:
        implementation(tactic.word)(step, tactic)
    except Refusal as refusal:
        names = _returned_premises(proof)
        if not names or refusal.code is Code.LIMIT or tactic.word in ("intro", "auto"):
            raise
        step = Step(theory, notation, proof)
        introduce(step, [Name(tactic.span, name) for name in names])
        return run_tactic(theory, notation, step.result(), tactic)
    return step.result()


def _returned_premises(proof: Proof) -> list[str]:
    """The names of the hypotheses that `induction` or `cases` put in the goal, if it now starts with them."""
    names: list[str] = []
    waiting, rest = set(proof.returned) - {variable.name for variable in proof.goals[0].context}, proof.goals[0].type
    while type(rest) is Pi and rest.name in waiting:
        waiting.remove(rest.name)
        names.append(rest.name)
        rest = rest.body
    return names
