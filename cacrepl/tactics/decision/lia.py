"""`lia`: linear arithmetic on the natural numbers, and what it says when it fails."""

from __future__ import annotations

from cacrepl.elaboration.cases.helpers import Matcher
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Message, Refusal
from cacrepl.kernel.terms import Term, Var, head_name, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.decision.arithmetic.goals import Prover, Satisfiable, decidability
from cacrepl.tactics.decision.arithmetic.library import is_determined, number, using_arith
from cacrepl.tactics.decision.budget import Budget, OutOfSteps
from cacrepl.tactics.engine.step import Step

_MOST_STEPS = 600_000


def lia(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    with using_arith(step, tactic.word):
        step.solve(_proof(step))


def _proof(step: Step) -> Term:
    try:
        prover = Prover(step.solver, Budget(_MOST_STEPS))
        return prover.prove(step.goal.context, prover.read(step.goal.type))
    except Satisfiable as found:
        raise _no_proof(step, found) from None
    except OutOfSteps:
        raise step.failure(
            "`lia` gives up on `{}`: the problem takes more steps than it allows itself",
            step.goal.type,
            hint="`clear` the hypotheses that do not matter, or split the problem with `cases` or `have`",
        ) from None


def _no_proof(step: Step, found: Satisfiable) -> Refusal:
    values = _values(step, found)
    mysterious = [term for term in values if not isinstance(term, Var)]
    ignored = _ignored(found)
    shown = Message.join(", ", [step.say("{} = {}", term, number(amount)) for term, amount in values.items()])
    notes: list[Message] = []
    if found.goal is not None:
        notes.append(step.say("`{}` is not arithmetic, and the hypotheses neither give it nor clash", found.goal.term))
    elif mysterious or ignored:
        notes.append(Message("as far as it can tell, this may be so: {}", shown))
    else:
        notes.append(Message("a counterexample: {}", shown) if values else Message("it is false"))
    notes += [step.say("it takes `{}` for an unknown number", term) for term in mysterious]
    notes += [step.say("it does not look into `{} : {}`", hypothesis, hypothesis.type) for hypothesis in ignored]
    hint = _advice(step, mysterious) if mysterious or ignored else None
    return step.failure("`lia` finds no proof of `{}`", step.goal.type, notes=notes, hint=hint)


def _advice(step: Step, mysterious: list[Term]) -> Message:
    for term in mysterious:
        helper = step.signature.get(head_name(term) or "")
        if type(helper) is Matcher and len(args := spine(term)[1]) >= helper.arity:
            return step.say("split the `{}` first: `cases ({}) eqn:E <;> lia;`", helper.word, args[helper.hidden])
    return Message("state what is known about these with `have`, or `specialize` a hypothesis")


def _values(step: Step, found: Satisfiable) -> dict[Term, int]:
    """Of the variables in the order of the context, then of what else is not determined by them."""
    reader, values = found.reader, {}
    for monomial, unknown in reader.unknowns.items():
        term = reader.expressions.shown({monomial: 1})
        if monomial and not is_determined(step.signature, term):
            values[term] = int(found.point.get(unknown, 0))
    variables: dict[Term, int] = {each: values[each] for each in found.hypotheses if each in values}
    return variables | values


def _ignored(found: Satisfiable) -> list[Var]:
    """The hypotheses that are about the atoms, but are not arithmetic."""
    variables = set(free_variables(*[atom.term for atom in found.reader.expressions.atoms]))
    return [
        hypothesis
        for hypothesis in found.hypotheses
        if not variables.isdisjoint(free_variables(hypothesis.type))
        and not decidability(found.reader.read(hypothesis.type))
    ]
