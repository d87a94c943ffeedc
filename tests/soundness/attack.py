"""The families of random programs, each run against the oracles. `__main__` is the long run."""

import traceback
from collections import Counter
from functools import partial
from random import Random
from typing import NamedTuple

from tests.soundness.generator.disguises import Disguises
from tests.soundness.generator.library import needed_by, providing
from tests.soundness.generator.mutations import holes, mutant, paradoxes
from tests.soundness.generator.recursion import recursive_program
from tests.soundness.generator.signatures import CommandMaker, random_base
from tests.soundness.oracles.behaviour import Behaviour
from tests.soundness.oracles.spelling import Spelling
from tests.soundness.text.tree import declared_by, names_in
from tests.soundness.trial import Budget, Trial, Violation

SECONDS = 20  # for one program; only a loop takes that long
COMMANDS = 10
SHARED_COMMANDS = 3
MODULE_COMMANDS = 3
PAIRS_OF_MODULES = 2

OUTER_ORACLES = (Spelling, Behaviour)  # they can judge another checkout, even one that has no second checker


def inner_oracles():
    from tests.soundness.oracles.reviews import FromScratch
    from tests.soundness.oracles.second import SecondChecker

    return FromScratch, SecondChecker


class Finding(NamedTuple):
    kind: str
    report: str
    base: tuple
    commands: list


class Attack:
    """One program, which its seed determines. `tally` counts verdicts and what the oracles tried."""

    def __init__(self, seed, oracles, tally, *, cases=True):
        self._seed = seed
        self._rng = Random(seed)
        self._oracles = oracles
        self._tally = tally
        self._cases = cases
        self._trial = self._new_trial(oracles)

    def finding(self, family, seconds=SECONDS):
        """What the first oracle to object found, or None."""
        with Budget(seconds) as budget:
            try:
                budget.run(partial(family, self))
            except Violation as violation:
                problem = violation
            except Exception as crash:
                problem = Violation("crash", "".join(traceback.format_exception(crash)[-4:]))
            else:
                return None
        with Budget(SECONDS) as budget:
            report = budget.run(partial(self._trial.report, problem))
        return Finding(problem.kind, report, self._trial.base, self._trial.commands)

    def signatures(self):
        self._trial.start(random_base(self._rng))
        self._grow("", COMMANDS)
        self._trial.finish()

    def numerals(self):
        self._trial.start(providing(["nat", "bool"]))
        maker = CommandMaker(self._rng, computes_types=True)
        disguises = Disguises(self._rng, self._trial, cases=self._cases)
        for make in maker.counting, maker.rules:
            self._run(make(self._trial.state.signature), disguises.commands)
        self._trial.finish()

    def recursion(self):
        self._written(recursive_program(self._rng))

    def paradoxes(self):
        self._written(mutant(self._rng, paradoxes()[self._seed % len(paradoxes())]))

    def holes(self):
        self._written(mutant(self._rng, holes()[self._seed % len(holes())]))

    def modules(self):
        from tests.soundness.oracles.imports import compare_imports

        self._trial.start(random_base(self._rng))
        self._grow("", SHARED_COMMANDS, is_shared=True)
        first = self._trial
        base = [*first.base, *first.commands]
        for number in range(PAIRS_OF_MODULES):
            left = self._module(base, first.session, f"a{number}", MODULE_COMMANDS)
            right = self._module(base, first.session, f"b{number}", self._rng.choice([1, MODULE_COMMANDS]))
            self._trial = first
            if merged := compare_imports(self._rng, self._tally, base, left, right):
                # The evidence that an import keeps must serve later commands.
                self._trial = self._new_trial([it for it in self._oracles if it not in OUTER_ORACLES])
                self._trial.start([*base, *left, *right], merged)
                self._grow("c", 2)

    def replay(self, base, commands):
        self._trial.start(base)
        self._run(commands, lambda command: [command])
        self._trial.finish()

    def _new_trial(self, oracles):
        return Trial([oracle(Random(self._seed), self._tally) for oracle in oracles], self._tally)

    def _module(self, base, session, tag, length):
        self._trial = self._new_trial(())
        self._trial.start(base, session)
        maker, disguises = CommandMaker(self._rng, tag), Disguises(self._rng, self._trial, tag)
        for _ in range(min(length, 2)):  # where the two modules may collide
            self._run(maker.rules(self._trial.state.signature), disguises.commands)
        while len(self._trial.commands) < length:
            self._run(maker.make(self._trial.state.signature), disguises.commands)
        return self._trial.commands

    def _grow(self, tag, length, *, is_shared=False):
        maker, disguises = CommandMaker(self._rng, tag), Disguises(self._rng, self._trial, tag, cases=self._cases)
        for _ in range(length):
            self._run(maker.make(self._trial.state.signature, is_shared=is_shared), disguises.commands)

    def _written(self, commands):
        self._trial.start(needed_by(commands))
        self._run(commands, Disguises(self._rng, self._trial, cases=self._cases).commands)
        self._trial.finish()

    def _run(self, commands, spelt):
        """Leaves out those that need a name whose declaration was refused."""
        missing = set()
        for command in commands:
            if not missing & (names_in(command) - declared_by(command)):
                for spelling in spelt(command):
                    self._trial.run(spelling)
            missing |= {name for name in declared_by(command) if name not in self._trial.state.signature}


FAMILIES = {
    name: getattr(Attack, name) for name in ("signatures", "numerals", "recursion", "paradoxes", "holes", "modules")
}


def shrunk(finding, seed, oracles, seconds):
    """The same kind of finding, from as few of its commands as dropping one at a time can leave."""
    for index in reversed(range(len(finding.commands) - 1)):
        fewer = finding.commands[:index] + finding.commands[index + 1 :]
        if index >= len(finding.commands) or any(declared_by(finding.commands[index]) & names_in(it) for it in fewer):
            continue
        replay = partial(Attack.replay, base=finding.base, commands=fewer)
        smaller = Attack(seed, oracles, Counter()).finding(replay, seconds)
        if smaller and smaller.kind == finding.kind:
            finding = smaller
    return finding
