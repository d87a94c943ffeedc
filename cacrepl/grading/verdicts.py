"""Decides the exercises of one submission: first against the handout, then with the second checker."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl import recheck
from cacrepl.admission.assumptions import Assumption, assumptions, mentions
from cacrepl.admission.graphs import reachable
from cacrepl.admission.theory import Theory
from cacrepl.certificates.export import certificate
from cacrepl.elaboration.cases.helpers import without_helper_names
from cacrepl.grading.handout import Handout
from cacrepl.grading.meaning import Differs, Pairing, unqualified
from cacrepl.grading.reasons import why_unproved
from cacrepl.grading.running import Run
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role
from cacrepl.render.terms import Printer
from cacrepl.session.state import State, Step
from cacrepl.syntax.notation import Notation


class Claim(NamedTuple):
    """An exercise that meets every condition but the second checker's."""

    name: str
    theory: Theory
    granted: frozenset[str]  # the assumptions that it may rest on


def examine(handout: Handout, run: Run, name: str) -> Claim | str:
    """A claim, or why the exercise fails.

    It is judged at the end of the file, where the student's own definitions are complete, and failing that where it
    was proved, so that no later rule spoils it. Both lie on the final script, so `reset` hides nothing.
    """
    final = run.step.state
    if name not in final.signature:
        return why_unproved(run, name, is_declared=False)
    at_end = _examine_in(handout, run, final, name)
    if isinstance(at_end, Claim):
        return at_end
    where_proved = _examine_in(handout, run, _when_declared(run.step, name), name)
    return where_proved if isinstance(where_proved, Claim) else at_end


def _when_declared(step: Step, name: str) -> State:
    while step.previous is not None and name in step.previous.state.signature:
        step = step.previous
    return step.state


def _examine_in(handout: Handout, run: Run, state: State, name: str) -> Claim | str:
    theory, pairing = state.theory, Pairing(handout, state.theory)
    if _lacks_proof(theory, name):
        return why_unproved(run, name, is_declared=True)
    try:
        pairing.require_statement(name)
        assumed = assumptions(theory, name)
        for assumption in assumed:
            _require_granted(handout, run, theory, pairing, assumption)
    except Differs as difference:
        return without_helper_names(_worded(handout, state, name, difference.reason))
    return Claim(name, theory, frozenset([assumption.name for assumption in assumed]))


def _lacks_proof(theory: Theory, name: str) -> bool:
    return theory.signature[name].role is Role.THEOREM and theory.signature[name].body is None


def _require_granted(handout: Handout, run: Run, theory: Theory, pairing: Pairing, assumption: Assumption) -> None:
    name = assumption.name
    namesakes = [given for given in handout.assumptions if unqualified(given) == unqualified(name)]
    if not namesakes or (name in handout.undefined and not _is_left_undefined(theory, name)):
        if _lacks_proof(theory, name):
            why = why_unproved(run, name, is_declared=True)
            raise Differs(Message("it rests on `{}`, which is not proved: {}", name, why))
        raise Differs(Message("it rests on `{}`, which the handout does not assume: {}", name, assumption.reason))
    given = name if name in namesakes else namesakes[0]
    pairing.require_same([(given, name)])
    # Defining `f` could make an axiom about `f` false, and then anything would follow.
    signature = handout.state.signature
    for used in sorted(reachable(symbols(signature[given].type), lambda symbol: mentions(signature, symbol))):
        if used in handout.undefined and not _is_left_undefined(theory, used):
            raise Differs(Message("it rests on `{}`, which the handout assumes only of an undefined `{}`", name, used))


def _is_left_undefined(theory: Theory, name: str) -> bool:
    declaration = theory.signature.get(name)
    is_postulate = declaration is not None and declaration.role in (Role.SYMBOL, Role.AXIOM)
    return is_postulate and not theory.signature.rules(name) and not theory.waivers(name)


def _worded(handout: Handout, state: State, name: str, reason: Message) -> str:
    if reason.parts:
        return Printer(state.signature, state.notation).message(reason)
    given, submitted = handout.state.signature[name].type, state.signature[name].type
    expected = Printer(handout.state.signature, handout.state.notation).brief(given)
    found = Printer(state.signature, state.notation).brief(submitted)
    if found == expected:  # the difference is in the notation or the implicit arguments
        expected = Printer(handout.state.signature, Notation(), implicits=True).brief(given)
        found = Printer(state.signature, Notation(), implicits=True).brief(submitted)
    return f"{reason}: it should be `{expected}`, and is `{found}`"


def second_opinion(claims: Sequence[Claim]) -> str | None:
    """Why the second checker does not accept all of these claims about one theory, or None if it does."""
    try:
        report = recheck.verify(certificate(claims[0].theory, [claim.name for claim in claims]))
    except recheck.Refused as refusal:
        return f"the second checker refuses it, so show it to your teacher: {refusal}"
    except recheck.Unfinished as limit:
        return f"the second checker could not finish, so compute less in the proof: {limit}"
    for claim in claims:
        if others := sorted(set(report.assumptions[claim.name]) - claim.granted):
            return f"the second checker finds that it rests on `{others[0]}`, which the handout does not assume"
    return None
