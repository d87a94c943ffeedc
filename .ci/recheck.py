"""Has the second checker check all that the first accepts of some files, and compares what they find assumed.

Usage: recheck.py FILE...   A refused command is skipped, and what a `reset` or `undo` drops is checked first.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial

from cacrepl import Session
from cacrepl.admission.assumptions import assumptions
from cacrepl.admission.theory import Theory
from cacrepl.certificates.export import certificate
from cacrepl.kernel.refusal import Refusal
from cacrepl.recheck import Refused, Unfinished, verify
from cacrepl.session.limits import Guard
from cacrepl.syntax.source import read_source

SECONDS, MEGABYTES = 120, 4096


def theories(path: str) -> Iterator[Theory]:
    session = Session(cache=False)
    latest = session.state.theory
    for _ in session.stream(read_source(path), keep_going=True, from_file=True):
        if len(session.state.signature) < len(latest.signature):
            yield latest
        latest = session.state.theory
    yield latest


def disagreement(theory: Theory) -> str | None:
    try:
        report = verify(certificate(theory))
    except (Refused, Refusal, Unfinished) as outcome:
        return str(outcome)
    for name in report.theorems:
        first = sorted(assumption.name for assumption in assumptions(theory, name))
        if first != list(report.assumptions[name]):
            return f"`{name}` assumes {first} for the first checker and {report.assumptions[name]} for the second"
    return None


def main(paths: list[str]) -> int:
    failed = 0
    for path in paths:
        with Guard(SECONDS, MEGABYTES) as guard:
            faults = [fault for theory in list(theories(path)) if (fault := guard.run(partial(disagreement, theory)))]
        for fault in faults:
            print(f"{path}: {fault}")
        failed += bool(faults)
    print(f"recheck: {len(paths) - failed} passed, {failed} failed")
    return int(failed > 0 or not paths)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
