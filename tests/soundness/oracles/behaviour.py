"""Chooses terms that use what a command admitted, and has `reduction` examine them."""

from cacrepl.admission.assumptions import assumptions
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.normaliser import normalise, whnf
from cacrepl.kernel.occurrences import needed_variables, symbols
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import STAR, Sym, head_name, is_kind
from tests.soundness.generator.terms import NoTerm, TermMaker
from tests.soundness.oracles.reduction import TooLong, examine
from tests.soundness.trial import Oracle, Violation


class Behaviour(Oracle):
    def start(self, session, commands):
        self._given = len(session.state.signature)

    def judge(self, step):
        theory = step.after.state.theory
        if step.result.ok and theory is not step.before.state.theory:
            self._probe(theory, theory.latest, 2)

    def finish(self, session):
        """A later rule may have changed how an earlier symbol behaves."""
        theory = session.state.theory
        self._probe(theory, [it.name for it in theory.signature][self._given :], 0)

    def _probe(self, theory, names, instances):
        signature = theory.signature
        for term, type_ in typed_probes(self.rng, signature, names, instances, typing=signature):
            try:
                self.tally["steps"] += examine(signature, term, self.rng)
                self.tally["terms"] += 1
            except TooLong:
                self.tally["terms too long to finish"] += 1
            # The normaliser must finish even those: if it does not, the budget reports the program.
            self._check_canonical(theory, term, normalise(signature, term), head_name(whnf(signature, type_)))

    def _check_canonical(self, theory, term, normal, type_name):
        """A closed term of an inductive type that assumes nothing computes to a constructor, so none proves `False`."""
        signature = theory.signature
        if term.newest or type_name is None or signature[type_name].role is not Role.INDUCTIVE:
            return
        if signature[head_name(normal)].role is Role.CONSTRUCTOR:
            return
        self.tally["terms closed and stuck"] += 1
        if not any(assumptions(theory, name) for name in symbols(term)):
            raise Violation("stuck", term, normal)


def typed_probes(rng, signature, names, instances, *, typing):
    """Each with its type: definitions, left sides as they stand and instantiated, and terms that use the symbols.

    `typing` is the signature without any rules that are not known to terminate.
    """
    for make in _makers(rng, signature, names, instances, typing):
        try:
            term = make()
            type_ = Checker(typing, needed_variables(term)).infer(term)
        except (NoTerm, Refusal):
            continue
        yield term, type_


def _makers(rng, signature, names, instances, typing):
    yield from [lambda name=name: Sym(name) for name in names if signature[name].body is not None]
    if not (ruled := [name for name in names if signature.rules(name)]):
        return
    terms, closed = TermMaker(rng, typing, names, is_open=True), TermMaker(rng, typing)
    for name in ruled:
        for rule in signature.rules(name)[-4:] if instances else ():
            yield lambda rule=rule: substitute(rule.lhs, rule.forced)
            yield from [lambda rule=rule: _instance(terms, rule)] * instances
        yield lambda name=name: _use(terms, name)
        yield lambda name=name: closed.applied(Sym(name))


def _instance(terms, rule):
    values = {}
    for variable in rule.context:
        values[variable] = terms.make(substitute(variable.type, values), depth=terms.rng.randint(0, 2))
    return substitute(substitute(rule.lhs, rule.forced), values)


def _use(terms, name):
    type_ = terms.signature[name].type
    if terms.rng.random() < 0.3:
        return terms.make(terms.make(STAR, depth=1) if is_kind(type_) else type_)
    return terms.applied(Sym(name))
