"""The second half of `cacrepl recheck`: makes the certificate of a file that was accepted, and has it verified."""

from __future__ import annotations

import json
import os
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from cacrepl.admission.assumptions import own_assumption
from cacrepl.admission.declared import Declarations
from cacrepl.admission.theory import Theory
from cacrepl.certificates.export import certificate
from cacrepl.cli.arguments import Arguments
from cacrepl.elaboration.cases.helpers import without_helper_names
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.recheck import Refused, Report, Unfinished, verify
from cacrepl.render.refusals import harmless
from cacrepl.session.context import Document
from cacrepl.session.files.writing import write_document
from cacrepl.session.limits import Guard
from cacrepl.session.limits.nesting import with_room_to_nest
from cacrepl.session.result import Error, Result

_STATUSES = {Code.IO.value: 2, Code.LIMIT.value: 3}


@dataclass(frozen=True, slots=True)
class SecondOpinion(Result):
    """It is about the whole file, so its `line` is 0."""

    report: Report | None = None

    @property
    def status(self) -> int:
        return 0 if self.error is None else _STATUSES.get(self.error.code, 1)

    def to_json(self) -> dict[str, Any]:
        return Result.to_json(self) | {"recheck": self.report and asdict(self.report)}


def second_opinion(theory: Theory, path: str, arguments: Arguments) -> SecondOpinion:
    name = harmless("<stdin>" if path == "-" else path)
    try:
        with Guard(arguments.timeout, arguments.memory) as guard:
            written = guard.run(partial(certificate, theory))
            if arguments.save is not None:
                text = json.dumps(written, separators=(",", ":")) + "\n"
                write_document(Document(_destination(path, arguments.save), text, is_script=False), None, None)
            report = guard.run(lambda: with_room_to_nest(partial(verify, written)))
            warnings = guard.run(partial(_differences, theory, report))
    except Refusal as refusal:
        return _failure(name, refusal.code.value, str(refusal.message))
    except Unfinished as limit:
        return _failure(name, Code.LIMIT.value, str(limit))
    except Refused as refused:
        return _failure(name, refused.code, str(refused))
    for theorem in report.theorems if arguments.strict else ():
        if assumed := report.assumptions[theorem]:
            return _failure(name, Code.ASSUMPTION.value, f"`{theorem}` rests on {', '.join(assumed)}")
    lines = [f"{name}, checked again:", *[f"  {without_helper_names(line)}" for line in report.lines()]]
    return SecondOpinion(name, 0, harmless("\n".join(lines)), warnings, report=report)


def _differences(theory: Theory, report: Report) -> tuple[str, ...]:
    """The symbols that only one of the two checkers counts as an assumption of their own."""
    declarations = Declarations(theory.signature)
    return tuple(
        harmless(f"only the {'second' if name in assumed else 'first'} checker counts `{name}` as an assumption")
        for name, assumed in report.assumptions.items()
        if (name in assumed) != (own_assumption(theory, declarations, name) is not None)
    )


def _destination(path: str, chosen: str) -> str:
    if chosen and not os.path.isdir(chosen):
        return os.path.realpath(chosen)
    folder, file = os.path.split("stdin" if path == "-" else path)
    return os.path.realpath(os.path.join(chosen or folder, file.removesuffix(".cac") + ".cert.json"))


def _failure(name: str, code: str, reason: str) -> SecondOpinion:
    if code == Code.LIMIT:
        reason = f"the second checker could not finish, which is no verdict: {reason}"
    elif code != Code.IO:
        reason = f"the second checker refuses what the first accepted; please report it: {reason}"
    return SecondOpinion(
        name, 0, harmless(f"{name}: error[{code}]: {reason}"), error=Error(code, harmless(reason), 0, 0)
    )
