"""R3: the type that a rule computes does not depend on the sizes written in it.

A call `F[j]` is a predicate that has a meaning below `j` only. It can be passed on together with the type `C^j` that it
is about, so whoever takes the two must not look at the predicate outside that type. An inductive type may: it can
compare the whole predicate with another, or hold a value of it at any argument.
"""

from __future__ import annotations

from collections.abc import Callable

from cacrepl.admission.termination.sizes.arithmetic import Size
from cacrepl.admission.termination.sizes.marks import erased, without_instances
from cacrepl.admission.termination.sizes.subtyping import Subtyping
from cacrepl.admission.types.polarity import Polarity, Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term, Var


def compare_with_erasure(survey: Survey, proven: Signature, at_most: Callable[[Size, Size], None], rhs: Term) -> None:
    subtyping = Subtyping(survey, proven, at_most, WaryPolarity(survey.declarations))
    subtyping.compare(without_instances(rhs), erased(rhs))
    subtyping.compare(erased(rhs), without_instances(rhs))


class WaryPolarity(Polarity):
    """An argument of a constant predicate has no variance if the type of another argument mentions it."""

    def _constraints(self, name: str) -> tuple[list[Sign], list[tuple[int, Var, Term]]]:
        signs, uses = super()._constraints(name)
        if not signs or not self._declarations.signature.is_constant(name):
            return signs, uses
        variables = self._declarations[name].variables
        is_mentioned = [any(occurs(variable, other.type) for other in variables) for variable in variables]
        return [Sign.NONE if mentioned else sign for mentioned, sign in zip(is_mentioned, signs, strict=True)], uses
