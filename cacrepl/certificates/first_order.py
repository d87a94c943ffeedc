"""A first-order proof of termination, as an entry of a certificate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple

from cacrepl.certificates.terms import with_arrays
from cacrepl.recheck.first_order.certificate import Certificate
from cacrepl.recheck.reader import STEPS

_TAGS = {form: tag for tag, (form, _) in STEPS.items()}


def proof_json(group: Iterable[str], proof: Certificate) -> dict[str, object]:
    steps = [[_TAGS[type(step)], *map(with_arrays, astuple(step))] for step in proof.steps]
    return {"group": sorted(group), "uncurried": proof.uncurried, "steps": steps}
