"""One program, run command by command through a `Session`, with oracles watching."""

import time
from contextlib import ExitStack, nullcontext
from copy import copy
from typing import NamedTuple

from cacrepl import Session
from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.terms import Term
from cacrepl.render.terms import Printer
from cacrepl.session.limits import Guard
from tests.soundness.text.tree import Command
from tests.soundness.text.writing import command_text, program_text

MEGABYTES = 1000


class Violation(Exception):
    """What an oracle found. The `evidence` is terms and sentences."""

    def __init__(self, kind, *evidence):
        super().__init__(kind, *evidence)
        self.kind = kind
        self.evidence = evidence


class Step(NamedTuple):
    """A command that has run. Nothing may be run in the two sessions but through `run_aside`."""

    command: object
    result: object
    before: Session
    after: Session


class Oracle:
    def __init__(self, rng, tally):
        self.rng = rng
        self.tally = tally

    def watching(self):
        """The context in which each command runs."""
        return nullcontext()

    def start(self, session, commands):
        """The `commands` are taken as read: they brought `session` to its state."""

    def judge(self, step):
        """Raises `Violation`."""

    def finish(self, session):
        """Raises `Violation`."""


def run_aside(session, text):
    """A copy of the session in which `text` has run, and its last result. States are immutable, so this is cheap."""
    fork = copy(session)
    result = fork.run(text)[-1]
    if result.error and result.error.code == "internal":
        raise Violation("crash", text, result.output)
    return fork, result


def verdict(result):
    return "admitted" if result.ok else f"refused: {result.error.code}"


def new_session(*include):
    """Its limits are those of the `Budget` that it runs under."""
    return Session(include=include, timeout=0, memory=0)


_STARTS = {(): new_session()}


def _started(base):
    """The session after library commands, which many programs share."""
    if base not in _STARTS:
        fork, result = run_aside(_started(base[:-1]), command_text(base[-1]))
        if not result.ok:
            raise Violation("crash", result.output)
        _STARTS[base] = fork
    return _STARTS[base]


class Trial:
    def __init__(self, oracles, tally):
        self._oracles = oracles
        self._tally = tally
        self.session = _started(())
        self.base = ()
        self.commands = []  # those accepted, and the one being tried

    @property
    def state(self):
        return self.session.state

    def start(self, base, session=None):
        """`session` is one that has run the commands of `base`, if there is one already."""
        self.base = tuple(base)
        self.session = session or _started(self.base)
        for oracle in self._oracles:
            oracle.start(self.session, self.base)

    def run(self, command):
        self.commands.append(command)
        before = self.session
        with ExitStack() as stack:
            for oracle in self._oracles:
                stack.enter_context(oracle.watching())
            self.session, result = run_aside(before, command_text(command))
        self._count(command, result)
        for oracle in self._oracles:
            oracle.judge(Step(command, result, before, self.session))
        if not result.ok:
            self.commands.pop()
        return result

    def finish(self):
        for oracle in self._oracles:
            oracle.finish(self.session)

    def _count(self, command, result):
        self._tally["commands"] += 1
        if not isinstance(command, Command):
            return
        if command.style != "rules":
            self._tally[f"definitions by {command.style} {verdict(result).partition(':')[0]}"] += 1
        if any(it.word == "inductive" for it in command.declarations):
            self._tally[f"blocks {verdict(result)}"] += 1
        elif command.rules:
            theory = self.state.theory
            proofs = [proof for name in theory.latest if (proof := theory.termination.get(name))]
            self._tally[f"rules {verdict(result)}" + (f": {proofs[-1].method}" if result.ok and proofs else "")] += 1

    def report(self, violation):
        """A `.cac` file that shows it."""
        printer = Printer(self.state.signature, self.state.notation, unicode=False, implicits=True)
        terms = [it for it in violation.evidence if isinstance(it, Term)]
        notes = [f"{it.name} : {printer.brief(it.type, 999)}" for it in needed_variables(*terms)]
        notes += [printer.brief(it, 999) if isinstance(it, Term) else it for it in violation.evidence]
        remarks = [f"//   {line}" for note in notes for line in note.splitlines()]
        return "\n".join([program_text([*self.base, *self.commands]), f"// {violation.kind}:", *remarks])


class Budget(Guard):
    """Bounds processor time, so that a busy machine finds nothing that an idle one would not."""

    def __init__(self, seconds):
        super().__init__(0, MEGABYTES)
        self._seconds = seconds
        self._deadline = time.process_time() + seconds

    def _watch(self, started):
        if time.process_time() > self._deadline:
            raise Violation("time", f"not finished in {self._seconds} s")
        super()._watch(started)
