"""Proofs by sizes written out in full, to put before the checker what no search would."""

from cacrepl.admission.termination.sizes.arithmetic import Bound
from cacrepl.admission.termination.sizes.marks import Instance, Sized, Speller
from cacrepl.admission.termination.sizes.proof import Counting, SizedRule, SizedSymbol, SizeProof
from cacrepl.kernel.terms import App, Binder, Sym, Term

i, j, k = (Bound(0),), (Bound(0, 1),), (Bound(1),)  # j is just below i, and k is the second variable


def marked(term, marks):
    """`marks` lists, for a symbol, what to do at each occurrence: a size, a list for an instance, a term, or None."""
    pending = {name: list(found) for name, found in marks.items()}

    def visit(part):
        if type(part) is App:
            return App(visit(part.head), tuple(map(visit, part.args)))
        if isinstance(part, Binder):
            return part.rebuilt(visit(part.domain), visit(part.body))
        mark = pending[part.name].pop(0) if type(part) is Sym and pending.get(part.name) else None
        if mark is None or isinstance(mark, Term):
            return mark or part
        return Instance(part.name, tuple(mark)) if isinstance(mark, list) else Sized(part.name, mark)

    result = visit(term)
    assert not any(pending.values()), f"marks left over: {pending}"
    return result


def claim(name, type_marks, rule_marks, *, constants=(0,), repeats=None):
    """For a symbol with one rule."""

    def build(problem):
        (rule,) = problem.rules(name)
        chosen = {variable: repeats[variable.name] for variable in rule.context if variable.name in (repeats or {})}
        evidence = SizedRule(frozenset(), marked(Speller().spelled_out(rule.rhs), rule_marks), chosen)
        type_ = marked(problem.survey.signature[name].type, type_marks)
        return {name: SizedSymbol(constants, type_, {rule: evidence})}

    return build


def forged(*claims, counting="deep", layers=None):
    def build(problem):
        *helpers, group = [make(problem) for make in claims]
        return SizeProof(Counting(counting), {"succ": (0,)} if layers is None else layers, tuple(helpers), group)

    return build
