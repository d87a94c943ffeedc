"""All that an archive can hold. A file gives only places in these lists, so it can name no other class or function."""

from __future__ import annotations

from enum import Enum
from functools import cache
from importlib import import_module
from typing import Any

from cacrepl.compiler import run_compiled
from cacrepl.elaboration.cases.helpers import ANYTHING
from cacrepl.kernel.terms import KIND, STAR

CONSTANTS = (STAR, KIND, ANYTHING, run_compiled)

# By name, so that only the modules whose records are read get imported.
_CLASSES = {
    "kernel.terms": "Bound Var Sym Num Lam Pi Style",
    "kernel.rules": "Rule",
    "kernel.signature": "Role Block Declaration Signature",
    "admission.theory": "Method Termination Overlap CriticalPair Theory",
    "admission.termination.calls": "Call",
    "admission.termination.evidence": "OrderEvidence StructuralCall RecursorEvidence FirstOrderEvidence SizeEvidence",
    "admission.termination.sizes.arithmetic": "Bound",
    "admission.termination.sizes.marks": "Sized Instance",
    "admission.termination.sizes.proof": "Counting SizedRule SizedSymbol SizeProof",
    "recheck.first_order.certificate": (
        "Problem Certificate Projection SizeChange Interpretation PathOrder Narrowing Instantiation Specialisation"
    ),
    "elaboration.cases.helpers": "Clause Matcher NumeralTest Lifted",
    "syntax.forms": "Quantifier Template Mixfix Abbreviation",
    "syntax.notation": "Fixity Operator Notation",
    "session.entries": "Origin Request Entry",
    "session.naming": "Identity Names Naming",
    "session.options": "Options",
    "session.state": "State Step",
}
RECORDS = [(f"cacrepl.{module}", name) for module, names in _CLASSES.items() for name in names.split()]

# The tag of a record is its place in `RECORDS`. These follow.
APPLICATION, TUPLE, SET, DICTIONARY, NAME_MAP, LARGE_NUMBER, CONSTANT, FOREIGN = range(len(RECORDS), len(RECORDS) + 8)

DEFERRED = {
    "Declaration": ("type", "body"),
    "Termination": ("evidence",),
    "State": ("theory",),
    "Step": ("state", "previous"),
}
"""The fields that are decoded only when they are read."""

FORGOTTEN = {"State": ("proof",)}
"""The fields that come back as None. No proof is open at the end of a module, and none is looked at before it."""


@cache
def record_class(tag: int) -> Any:
    module, name = RECORDS[tag]
    return getattr(import_module(module), name)


def field_names(record: Any) -> tuple[str, ...]:
    """The parameters of the class. It keeps each under the same name."""
    if issubclass(record, Enum):
        return ("value",)
    if issubclass(record, tuple):
        return tuple(vars(record)["_fields"])
    code = record.__init__.__code__
    return tuple(code.co_varnames[1 : code.co_argcount])
