"""Checking step by step, importing in either order and checking from scratch must give one verdict."""

import random
from unittest.mock import patch

from cacrepl.admission import review
from cacrepl.admission.admit import merge
from cacrepl.admission.theory import Theory
from cacrepl.kernel.refusal import Refusal
from cacrepl.provers.prover import PROVER
from cacrepl.session.limits import Guard
from tests.soundness.programs import CommandMaker, prelude, script

SECONDS = 60
BASE_COMMANDS = 10
MODULE_COMMANDS = 5
PAIRS = 3


class Disagreement(Exception):
    pass


def outcome(job):
    """The theory, or the refusal."""
    try:
        return job()
    except Refusal as refusal:
        return refusal


def admits(job):
    return isinstance(outcome(job), Theory)


def from_scratch(job):
    """Runs `job` with a review that keeps no earlier evidence and takes every symbol as touched."""
    incremental = review.reviewed

    def whole(candidate, change):
        names = tuple(declaration.name for declaration in candidate.signature)
        return incremental(Theory(candidate.signature), review.Change((), change.proven, names, prover=PROVER))

    with patch.object(review, "reviewed", whole):
        theory = job()
    return whole(theory, review.Change((), theory.signature, ()))  # a merge with nothing touched asks for no review


def run_all(theory, commands):
    for command in commands:
        theory = command.run(theory)
    return theory


class Trial:
    """A base, and pairs of modules that each import it."""

    def __init__(self, seed, tally):
        self._rng = random.Random(seed)
        self._tally = tally
        self._base, self._start = prelude().theory, []

    def run(self):
        self._base, self._start = self._grow(self._base, "", BASE_COMMANDS)
        for number in range(PAIRS):
            left = self._grow(self._base, f"a{number}", MODULE_COMMANDS)
            right = self._grow(self._base, f"b{number}", self._rng.choice([1, MODULE_COMMANDS]))
            self._compare_imports(*left, *right)

    def _grow(self, theory, tag, count):
        """Adds `count` admitted commands, and compares each verdict on the way with that of a whole check."""
        maker, commands = CommandMaker(self._rng, tag), []
        while len(commands) < count:
            command = maker.make(theory)
            result = outcome(lambda command=command, theory=theory: command.run(theory))
            if command.rules or command.declarations[0].block:
                self._tally["commands checked both ways"] += 1
                whole = outcome(lambda command=command, theory=theory: from_scratch(lambda: command.run(theory)))
                self._agree({"step by step": result, "from scratch": whole}, theory, [*commands, command])
            if isinstance(result, Theory):
                theory = result
                commands.append(command)
        return theory, commands

    def _compare_imports(self, left, left_commands, right, right_commands):
        verdicts = {
            "import left, right": outcome(lambda: merge(left, right, PROVER)),
            "import right, left": outcome(lambda: merge(right, left, PROVER)),
            "import base, left, right": outcome(lambda: merge(merge(self._base, left, PROVER), right, PROVER)),
            "from scratch": outcome(lambda: from_scratch(lambda: merge(left, right, PROVER))),
        }
        stepwise = outcome(lambda: run_all(left, right_commands))
        # Half of a module may be refused where the whole is not, as when its last rule joins a critical pair.
        if isinstance(stepwise, Theory) or len(right_commands) == 1:
            verdicts["step by step"] = stepwise
        self._agree(verdicts, left, left_commands, right, right_commands)
        merged = verdicts["import left, right"]
        self._tally["imports " + ("admitted" if isinstance(merged, Theory) else f"refused: {merged.code}")] += 1
        if isinstance(merged, Theory):  # the evidence that an import keeps must serve later commands
            self._grow(merged, "c", 2)

    def _agree(self, verdicts, *modules):
        if len({isinstance(verdict, Theory) for verdict in verdicts.values()}) == 1:
            return
        lines = [f"// {way}: {'admitted' if isinstance(it, Theory) else it}" for way, it in verdicts.items()]
        lines.append(script(self._base, self._start))
        for theory, commands in zip(modules[::2], modules[1::2], strict=True):
            lines += ["// module", *[command.text(theory) for command in commands]]
        raise Disagreement("\n".join(lines))


def disagreement(seed, tally):
    """A description of the first, or None."""
    with Guard(SECONDS, 2000) as guard:
        try:
            guard.run(Trial(seed, tally).run)
        except Disagreement as problem:
            return str(problem)
    return None
