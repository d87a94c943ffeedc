"""Why rules were admitted: in a line when they enter, and condition by condition for `explain`."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.admission.rules.accessibility import needed_paths
from cacrepl.admission.rules.coverage import missing_cases
from cacrepl.admission.theory import CriticalPair, Method, Termination, Theory, users_of
from cacrepl.admission.types.survey import Survey
from cacrepl.elaboration.cases.helpers import is_helper_name
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.rules import Rule
from cacrepl.render.termination.proofs import method_name, steps

Section = tuple[Message, list[Message]]  # a verdict and its evidence

_METHODS = {
    Method.NO_RECURSION: "there is no recursive call",
    Method.SUBTERMS: "the General Schema on subterms, with size-change in place of a status (beyond the paper)",
    Method.BRANCHES: "the General Schema on strictly positive arguments and their applications, "
    "with size-change in place of a status (beyond the paper)",
    Method.RECURSOR: "a recursor: each call is on a strictly positive argument of the constructor matched",
    Method.FIRST_ORDER: "first-order rules, by a checked proof that survives adding `pick` (beyond the paper)",
    Method.SIZES: "the calls are at ever smaller sizes, by a checked proof (beyond the paper)",
    Method.TRUSTED: "not checked: waived by `trust termination`",
}


def plural(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def confirmation(theory: Theory, name: str, added: int) -> str:
    proof = theory.termination.get(name)
    if proof is None or proof.method is Method.TRUSTED:
        termination = "termination trusted"
    else:
        termination = f"terminating ({method_name(proof)})"
    pairs = [pair for pair in _pairs(theory, name) if pair.typed]
    if "confluence" in theory.waivers(name):
        confluence = "confluence trusted"
    elif pairs:
        confluence = f"confluent ({plural(len(pairs), 'critical pair')} joined)"
    else:
        confluence = "confluent (no overlap)"
    return f"{plural(added, 'rule')} for {name}: well typed, {termination}, {confluence}"


def _pairs(theory: Theory, name: str) -> list[CriticalPair]:
    heads = dict.fromkeys([name, *users_of(theory, name)])
    pairs = [pair for head in heads for pair in theory.pairs.get(head) or ()]
    return [pair for pair in pairs if name in (pair.source.outer.head, pair.source.inner.head)]


def explain_rules(survey: Survey, name: str) -> Iterator[Section]:
    rules, proof = survey.signature.rules(name), survey.theory.termination.get(name)
    yield Message("shape: each left side is `{}` applied to algebraic patterns", name), []
    typing = [line for rule in rules for line in _typing(rule)]
    yield Message("types are preserved: in Γ, and after ρ, both sides of each rule have one type"), typing
    if proof is not None:
        yield from _schema(survey, name, proof)
    yield _confluence(survey.theory, name)
    if cases := missing_cases(survey.declarations, name, rules):
        verdict = Message("coverage: some cases have no rule, so `{}` counts as an assumption", name)
        yield verdict, [Message("{}", case.term) for case in cases]
    else:
        yield Message("coverage: every case has a rule"), []


def _typing(rule: Rule) -> list[Message]:
    context = [Message("{} : {}", variable, variable.type) for variable in rule.context]
    forced = [Message("{} := {}", variable, value) for variable, value in rule.forced.items()]
    lines = [Message("{} --> {}", rule.shown, rule.rhs)]
    if rule.lhs != rule.shown:
        lines.append(Message("  runs as {}", rule.lhs))
    lines.append(Message("  Γ = {}", Message.join(", ", context or ["nothing"])))
    lines.append(Message("  ρ = {}", Message.join(", ", forced or ["nothing"])))
    if not rule.is_linear:
        lines.append(Message("  a repeated variable is not forced by typing, so matching tests it"))
    return [Message.join("\n", lines)]


def _schema(survey: Survey, name: str, proof: Termination) -> Iterator[Section]:
    rules = survey.signature.rules(name)
    if proof.as_recursor:
        yield Message("accessibility and safety: not needed, as the rules have the shape of a recursor"), []
    elif proof.method is not Method.TRUSTED:
        ways = [line for rule in rules for line in _accessibility(survey, rule)]
        yield Message("accessibility: each variable on the right can be taken out of the left side"), ways
        yield Message("safety: the type arguments are distinct variables, and no pattern inspects a type"), []
        if survey.declarations.is_predicate(name):
            yield Message("elimination: no type is taken out of an object, and no rule overlaps these"), []
    others = sorted({rule.head for rule in proof.rules if not is_helper_name(rule.head)} - {name})
    together = [Message("checked together with {}", ", ".join(others))] if others else []
    yield Message("termination: {}", _METHODS[proof.method]), [*together, *steps(survey, proof)]


def _accessibility(survey: Survey, rule: Rule) -> list[Message]:
    paths = needed_paths(survey, rule)
    ways = []
    for variable in free_variables(rule.rhs):
        if variable in paths:
            steps = [Message("argument {} of `{}`", step.index + 1, step.symbol) for step in paths[variable]]
            ways.append(Message("`{}` is accessible through {}", variable, Message.join(", then ", steps)))
        else:
            reason = "an argument of the head" if variable in rule.patterns else "first-order data"
            ways.append(Message("`{}` is {}", variable, reason))
    return [Message("in {}: {}", rule.shown, Message.join("; ", ways))] if ways else []


def _confluence(theory: Theory, name: str) -> Section:
    pairs = _pairs(theory, name)
    lines = [_pair(pair) for pair in pairs]
    if "confluence" in theory.waivers(name):
        return Message("confluence: not checked in full: waived by `trust confluence`"), lines
    trivial = all(pair.typed is None or pair.typed.by_outer == pair.typed.by_inner for pair in pairs)
    if trivial and all(rule.is_linear for rule in theory.signature.rules(name)):
        return Message(
            "confluence: outright for these rules, which are left-linear and have no critical pair but trivial ones"
        ), lines
    caveat = (
        "this argument needs termination, whose proof in the paper assumes confluence once rules compute types; "
        "that the two hold together is not proved there"
    )
    return Message("confluence: by Newman's lemma, as every critical pair joins"), [*lines, Message(caveat)]


def _pair(pair: CriticalPair) -> Message:
    overlap = pair.typed
    if overlap is None:
        return Message("`{}` matches two rules, but is never well typed", pair.source.term)
    if overlap.by_outer == overlap.by_inner:
        return Message("`{}` becomes `{}` by either rule", overlap.term, overlap.by_outer)
    ending = Message("not compared") if pair.meet is None else Message("both end as `{}`", pair.meet)
    return Message("`{}` becomes `{}` or `{}`; {}", overlap.term, overlap.by_outer, overlap.by_inner, ending)
