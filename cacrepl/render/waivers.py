"""Says when `trust` is a fair way past a refusal: for the encoding of a logic, which no sound test can admit."""

from __future__ import annotations

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term, head_name, is_kind

_WAIVERS = {
    Code.POSITIVITY: "positivity",
    Code.ACCESSIBILITY: "termination",
    Code.SAFETY: "termination",
    Code.ELIMINATION: "termination",
    Code.TERMINATION: "termination",
    Code.CONFLUENCE: "confluence",
}
_USUALLY_A_SLIP = (Code.TERMINATION, Code.CONFLUENCE)  # unless the rule computes a type


def with_waiver(refusal: Refusal, hint: Message) -> Message:
    check = _WAIVERS.get(refusal.code)
    if check is None or "`trust" in hint.template + "".join([part for part in hint.parts if isinstance(part, str)]):
        return hint
    if refusal.code in _USUALLY_A_SLIP and not _is_about_a_type(refusal.signature, refusal.culprit):
        return hint
    waiver = Message("if this encodes a logic, `trust {}` in front admits it, as an assumption", check)
    return Message("{}\n{}", hint, waiver) if hint.template else waiver


def _is_about_a_type(signature: Signature | None, culprit: Term | None) -> bool:
    name = None if culprit is None else head_name(culprit)
    return signature is not None and name is not None and name in signature and is_kind(signature[name].type)
