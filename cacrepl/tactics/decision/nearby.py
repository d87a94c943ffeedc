"""Comparing terms up to conversion without starting a long computation."""

from __future__ import annotations

from cacrepl.kernel.normaliser import normalise_within
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term

_MOST_STEPS = 2000


def nearby_normal_form(signature: Signature, term: Term) -> Term:
    """The normal form if it is near, otherwise `term`."""
    return normalise_within(signature, term, _MOST_STEPS) or term
