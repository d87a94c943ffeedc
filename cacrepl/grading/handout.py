"""What a handout asks for, what it assumes, and what it leaves to the student."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from cacrepl.admission.assumptions import own_assumption
from cacrepl.admission.declared import Declarations
from cacrepl.grading.reasons import mistake_text
from cacrepl.grading.running import read_plain_file, run_file
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Role
from cacrepl.session.context import Host
from cacrepl.session.entries import Origin, Request
from cacrepl.session.files.library import LIBRARY, SUFFIX, module_names
from cacrepl.session.files.modules import load_module
from cacrepl.session.files.paths import real_path
from cacrepl.session.limits import Guard
from cacrepl.session.linking.admissions import stretches
from cacrepl.session.naming import Identity
from cacrepl.session.state import State, Step

_SECONDS, _MEGABYTES = 600, 4096  # for each command of a handout or the library, which no student wrote


@dataclass(frozen=True, slots=True)
class Handout:
    state: State
    folder: str
    host: Host  # for submissions. It holds only modules that were checked in this run, from their text
    exercises: tuple[str, ...]
    undefined: frozenset[str]  # the symbols that are the student's to define
    assumptions: tuple[str, ...]  # the exercises are not among them

    @property
    def hidden_library(self) -> list[str]:
        """Its own modules that are named like one of the library."""
        return [path for path in self.state.modules if _hides_library(path)]

    def check_library_module(self, name: str) -> None:
        """Spares the submissions that come later from checking it again."""
        self.host.current, self.host.consulted = {}, []
        origin, request = Origin(name, LIBRARY, from_file=True), Request(name, quoted=False)
        with suppress(Refusal), Guard(_SECONDS, _MEGABYTES) as guard:
            guard.run(partial(load_module, self.host, origin, request))


def read_handout(path: str, folders: Sequence[str], submissions: Collection[str]) -> Handout:
    """Raises `Refusal` unless the file is accepted and sets an exercise."""
    source, folder = read_plain_file(path), os.path.dirname(real_path(path))
    impostors = {real for real in map(real_path, submissions) if _hides_library(real)}
    host = Host(tuple(folders), may_import=lambda module: module not in impostors)
    with Guard(_SECONDS, _MEGABYTES) as guard:
        run = run_file(host, guard, source, folder)
        if run.mistakes:
            raise Refusal(Code.IMPORT, f"the handout is refused: {mistake_text(run.mistakes[0])}")
        handout = guard.run(partial(_handout, run.step, folder, host))
    if not handout.exercises:
        raise Refusal(Code.SCOPE, "the handout sets no exercise", hint="leave a theorem to `admit; qed;`")
    return handout


def in_library(path: str) -> bool:
    return os.path.dirname(path) == LIBRARY


def _hides_library(path: str) -> bool:
    """Case is ignored, as some file systems do."""
    name = os.path.basename(path).lower().removesuffix(SUFFIX)
    return not in_library(path) and name in [module.lower() for module in module_names()]


def _handout(step: Step, folder: str, host: Host) -> Handout:
    state, signature = step.state, step.state.signature
    own = [signature[name] for name in _declared_by(step) if name in signature]
    exercises = tuple([it.name for it in own if it.role is Role.THEOREM and it.body is None])
    of_course = [
        state.naming.of(Identity(path, name)).primary
        for path, module in state.modules.items()
        if not in_library(path)
        for name in _declared_by(module.step)
    ]
    written = [*own, *[signature[name] for name in of_course if name in signature]]
    undefined = frozenset([it.name for it in written if it.role is Role.SYMBOL and not signature.rules(it.name)])
    declarations = Declarations(signature)
    assumed = [it.name for it in signature if own_assumption(state.theory, declarations, it.name)]
    for_students = replace(host, may_import=lambda module: in_library(module) or module in state.modules)
    return Handout(state, folder, for_students, exercises, undefined, tuple([a for a in assumed if a not in exercises]))


def _declared_by(step: Step) -> list[str]:
    """The names that a file declares itself, as against those that it imports."""
    return [name for stretch in stretches(step) for name in stretch.names]
