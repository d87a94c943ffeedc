"""What `explain` shows for each kind of declaration."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.admission.theory import Theory
from cacrepl.admission.types.inductives import Inductive, anatomy, without_decodings
from cacrepl.admission.types.polarity import Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Sym, is_kind
from cacrepl.render.terms import Printer
from cacrepl.render.verdicts import Section, explain_rules
from cacrepl.render.wrapping import wrap

_VARIANCE = {
    Sign.NONE: "neither monotone nor anti-monotone",
    Sign.POSITIVE: "monotone",
    Sign.NEGATIVE: "anti-monotone",
    Sign.BOTH: "unused, so both monotone and anti-monotone",
}
_WITHOUT_RULES = {
    Role.SYMBOL: "it has no rules, so only its type was checked; until it gets some it is a constant and an assumption",
    Role.AXIOM: "an axiom: only its type was checked, and it is an assumption",
    Role.DEFINITION: "a definition: its body has its type and cannot mention it, so nothing else needs checking",
    Role.THEOREM: "a theorem: its proof has its type and cannot mention it, so nothing else needs checking",
    Role.RECURSOR: "a recursor on a type that no constructor builds, so it needs no rule",
}


def explanation(theory: Theory, name: str, printer: Printer, width: int) -> str:
    survey = Survey(theory)
    lines = wrap(printer.message(Message("{} : {}", name, theory.signature[name].type)), width, 4)
    for verdict, evidence in _sections(survey, name):
        lines += wrap("- " + printer.message(verdict), width, 2)
        for line in (line for item in evidence for line in printer.message(item).splitlines()):
            margin = " " * (4 + len(line) - len(line.lstrip()))
            lines += [margin + part for part in wrap(line.strip(), width - len(margin), 4)]
    return "\n".join(lines)


def _sections(survey: Survey, name: str) -> Iterator[Section]:
    declaration = survey.signature[name]
    if declaration.role is Role.CONSTRUCTOR:
        name = survey.declarations.target(name) or name
        yield Message("a constructor, admitted with its type `{}`", name), []
    if survey.signature[name].role is Role.INDUCTIVE:
        yield from _inductive(survey, anatomy(survey.declarations, name))
    elif survey.signature.rules(name):
        yield from explain_rules(survey, name)
        if survey.declarations.is_predicate(name):
            yield from _variance(survey, name)
    elif declaration.role is Role.THEOREM and declaration.body is None:
        yield Message("a theorem closed by `admit`: only its statement was checked, and it is an assumption"), []
    else:
        yield Message(_WITHOUT_RULES[declaration.role]), []


def _variance(survey: Survey, name: str) -> Iterator[Section]:
    pairs = zip(survey.declarations[name].variables, survey.polarity.variance(name), strict=True)
    lines = [
        Message("argument {}, of kind `{}`: {}", number, variable.type, _VARIANCE[sign])
        for number, (variable, sign) in enumerate(pairs, 1)
        if is_kind(variable.type)
    ]
    yield Message("variance: inferred for each type argument" if lines else "variance: it takes no type"), lines


def _inductive(survey: Survey, inductive: Inductive) -> Iterator[Section]:
    name, count = inductive.name, inductive.parameters
    if others := [other for other in inductive.block.types + inductive.block.symbols if other != name]:
        yield Message("declared together with {}", ", ".join(others)), []
    for label, variables in (("parameters", inductive.variables[:count]), ("indices", inductive.variables[count:])):
        listed = [Message("{} : {}", variable, variable.type) for variable in variables]
        yield Message("{}: {}", label, Message.join(", ", listed or ["none"])), []
    yield _positivity(survey, inductive)
    yield from _variance(survey, name)
    small, safe = inductive.is_small, inductive.is_safe
    yield (
        Message("small: {}", "yes" if small else "no, a constructor holds a type that its result does not show (I6)"),
        [],
    )
    yield (
        Message(
            "safe: {}", "yes" if safe else "no, a constructor's result has a type argument that is not a new variable"
        ),
        [],
    )
    yield Message("first-order data: {}", "yes" if survey.ranks.is_first_order(Sym(name)) else "no"), []
    strong = (
        "and strong, to types, by `recursor`" if small and safe else "only: strong elimination needs small and safe"
    )
    yield Message("eliminations: weak, to objects, by `{}_rec`, {}", name, strong), []


def _positivity(survey: Survey, inductive: Inductive) -> Section:
    if "positivity" in survey.theory.waivers(inductive.name):
        return Message("positivity: not checked: waived by `trust positivity`"), []
    declarations, block = survey.declarations, inductive.block
    lines, strict = [], True
    for constructor in inductive.constructors:
        for index, variable in enumerate(constructor.variables):
            type_ = declarations.argument_type(constructor.name, index)
            hidden = without_decodings(declarations, constructor.name, type_)
            remarks = []
            if index in constructor.recursive:
                remarks.append("strictly positive, so it has an induction hypothesis")
            elif any(used in block.types for used in symbols(type_)):
                remarks.append("positive but not strictly, so it has no induction hypothesis")
                strict = False
            if hidden != type_:
                remarks.append("it decodes an earlier recursive argument (Dybjer's schema, beyond the paper)")
            if remarks:
                where = Message("argument {} of `{}`, `{}`", index + 1, constructor.name, variable.type)
                lines.append(Message("{}: {}", where, "; ".join(remarks)))
    return Message("positivity: {}", "strictly positive" if strict else "positive, though not strictly positive"), lines
