"""Rules out at once all the cases of an inversion whose index has another constructor at one place.

The motive computes to a trivial type at those. A proof for each, by an equation, would be as large as the type of
the index, which makes a relation with one rule for each form of term cost the cube of their number.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Term, Var
from cacrepl.tactics.engine.contexts import let
from cacrepl.tactics.engine.datatypes import TOP, TOP_PROOF, Case, Datatype, datatype
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import Built, built, by_constructor, is_free, projection

_FEWEST_EXCLUDED = 3  # below that, equations make the smaller proof
_DEEPEST = 3


class _Place(NamedTuple):
    """An index, or an argument of its constructor at some depth."""

    position: int  # of the index
    projections: tuple[Term, ...]  # that lead from the index to here
    carrier: Term
    term: Term
    patterns: dict[Case, Term]  # what stands here in each case that has the same constructors on the way


class Sieve:
    def __init__(self, step: Step, place: _Place, domain: Datatype, wanted: Case, excluded: set[Case]) -> None:
        self._step, self._place, self._domain, self._wanted = step, place, domain, wanted
        self.excluded = excluded

    @staticmethod
    def of(step: Step, data: Datatype, indices: Mapping[int, Var]) -> Sieve | None:
        """For the place in these indices that rules out most."""
        places = [
            _Place(at, (), binder.type, data.indices[at], {case: case.indices[at] for case in data.cases})
            for at, binder in indices.items()
        ]
        sieves = []
        for place in places:
            domain = datatype(step.solver, place.carrier) if len(place.patterns) > _FEWEST_EXCLUDED else None
            shape = built(step, domain, place.term) if domain and not domain.indices and is_free(step, domain) else None
            if domain is None or shape is None:
                continue
            found = {case: other for case, it in place.patterns.items() if (other := built(step, domain, it))}
            alike = {case: other for case, other in found.items() if other.case is shape.case}
            sieves.append(Sieve(step, place, domain, shape.case, found.keys() - alike.keys()))
            if len(place.projections) < _DEEPEST and len(alike) > _FEWEST_EXCLUDED:
                places += _inner_places(step, place, domain, shape, alike)
        best = max(sieves, key=lambda sieve: len(sieve.excluded), default=None)
        return best if best is not None and len(best.excluded) >= _FEWEST_EXCLUDED else None

    def motive(self, indices: Sequence[Term], claim: Term) -> Term:
        return by_constructor(self._step, self._domain, self._wanted, claim, TOP)(self._part(indices))

    def _part(self, indices: Sequence[Term]) -> Term:
        term = indices[self._place.position]
        for project in self._place.projections:
            term = call(project, (term,))
        return term

    def passed(self, indices: Sequence[Term], claim: Term, proof: Term) -> Term:
        """A proof of the motive in a case that was not ruled out, where any term may yet stand at the place."""
        part = self._part(indices)
        if shape := built(self._step, self._domain, part):
            return proof if shape.case is self._wanted else TOP_PROOF

        def prove(case: Case, case_type: Term) -> Term:
            return bind(Lam, case.open(case_type).binders, proof if case is self._wanted else TOP_PROOF)

        value, named = Var("z", self._place.carrier), Var("P", self._domain.motive.type)
        motive = bind(Lam, (value,), by_constructor(self._step, self._domain, self._wanted, claim, TOP)(value))
        return let(named, motive, self._domain.eliminate(part, named, prove))


def _inner_places(step: Step, place: _Place, domain: Datatype, shape: Built, alike: dict[Case, Built]) -> list[_Place]:
    places = []
    fields = shape.case.fields
    for number, (field, term) in enumerate(zip(fields, shape.fields, strict=True)):
        is_plain = step.is_constructed(term) and not any(occurs(other, field.type) for other in fields)
        if is_plain and (project := projection(step, place.carrier, domain, shape, number)):
            patterns = {case: other.fields[number] for case, other in alike.items()}
            places.append(_Place(place.position, (*place.projections, project), field.type, term, patterns))
    return places
