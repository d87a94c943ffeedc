"""Random programs against the oracle. For a long run: `python -m tests.soundness.attack --seeds 2000`."""

import argparse
import random
import sys
import traceback
from collections import Counter

from cacrepl.admission.assumptions import assumptions
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.normaliser import normalise, whnf
from cacrepl.kernel.occurrences import needed_variables, symbols
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import STAR, Sym, head_name, is_kind
from cacrepl.render.terms import Printer
from cacrepl.session.limits import Guard
from tests.soundness import invariant
from tests.soundness.oracle import TooLong, Violation, examine
from tests.soundness.programs import CommandMaker, prelude, script, with_recursors
from tests.soundness.terms import NoTerm, TermMaker

COMMANDS = 25
SECONDS = 60  # for one seed; only a loop inside admission or typing takes that long


class Attack:
    """One random program. `tally` counts verdicts and what the oracle tried."""

    def __init__(self, seed, tally):
        self._rng = random.Random(seed)
        self._tally = tally
        self._theory = prelude().theory
        self._commands = []

    def run(self):
        maker = CommandMaker(self._rng)
        for _ in range(COMMANDS):
            command = maker.make(self._theory)
            kind = "inductive" if command.declarations and command.declarations[0].block else "rule"
            self._commands.append(command)
            try:
                theory = command.run(self._theory)
            except Refusal as refusal:
                self._commands.pop()
                self._tally[f"{kind} refused: {refusal.code}"] += bool(command.rules) or kind == "inductive"
                continue
            self._theory = with_recursors(theory, command)
            if kind == "inductive":
                self._tally["inductive admitted"] += 1
            elif command.rules:
                self._tally[f"rule admitted: {theory.termination.get(theory.latest[0]).method}"] += 1
                self._try(theory.latest, 3)
        self._try([it.name for it in self._theory.signature][len(prelude().signature) :], 1)

    def report(self, problem):
        lines = [script(self._theory, self._commands)]
        if isinstance(problem, Violation):
            printer = Printer(self._theory.signature, prelude().notation, unicode=False, implicits=True)
            lines += [f"variable {it.name} : {printer.brief(it.type, 999)};" for it in needed_variables(*problem.terms)]
            lines += [f"// {problem.kind}:", *[f"//   {printer.brief(term, 999)}" for term in problem.terms]]
        elif problem is not None:
            lines += traceback.format_exception(problem)
        return "\n".join(lines)

    def _try(self, names, instances):
        """The left sides of the symbols' rules, as they stand and instantiated, and terms that use the symbols."""
        signature = self._theory.signature
        terms = TermMaker(self._rng, signature, names, is_open=True)
        closed = TermMaker(self._rng, signature)
        for name in names:
            for rule in signature.rules(name):
                self._examine(lambda rule=rule: substitute(rule.lhs, rule.forced))
                for _ in range(instances):
                    self._examine(lambda rule=rule: self._instance(terms, rule))
            self._examine(lambda name=name: self._use(terms, name))
            if signature.rules(name):
                self._examine(lambda name=name: closed.applied(Sym(name)))

    def _instance(self, terms, rule):
        values = {}
        for variable in rule.context:
            values[variable] = terms.make(substitute(variable.type, values), depth=self._rng.randint(0, 2))
        return substitute(substitute(rule.lhs, rule.forced), values)

    def _use(self, terms, name):
        type_ = terms.signature[name].type
        if self._rng.random() < 0.3:
            return terms.make(terms.make(STAR, depth=1) if is_kind(type_) else type_)
        return terms.applied(Sym(name))

    def _examine(self, make):
        signature = self._theory.signature
        try:
            term = make()
            type_ = Checker(signature, needed_variables(term)).infer(term)
        except NoTerm:
            return
        except Refusal:
            self._tally["terms discarded as ill typed"] += 1
            return
        try:
            self._tally["steps"] += examine(signature, term, self._rng)
            self._tally["terms"] += 1
        except TooLong:
            self._tally["terms too long to finish"] += 1
        # The normaliser must finish even those: if it does not, the time limit reports the seed.
        self._check_canonical(term, normalise(signature, term), head_name(whnf(signature, type_)))

    def _check_canonical(self, term, normal, type_name):
        """A closed term of an inductive type that assumes nothing computes to a constructor, so none proves `False`."""
        signature = self._theory.signature
        if term.newest or type_name is None or signature[type_name].role is not Role.INDUCTIVE:
            return
        if signature[head_name(normal)].role is Role.CONSTRUCTOR:
            return
        self._tally["stuck closed terms"] += 1
        if not any(assumptions(self._theory, name) for name in symbols(term)):
            raise Violation("stuck", term, normal)


def attack(seed, tally, seconds=SECONDS):
    """What is wrong, as the exception and a file that shows it, or None."""
    trial = Attack(seed, tally)
    with Guard(seconds, 2000) as guard:
        try:
            guard.run(trial.run)
        except Exception as problem:  # a crash and the time limit are findings too
            return problem, trial.report(problem)
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200, help="how many programs to try")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    tally, failures = Counter(), 0
    for seed in range(options.first, options.first + options.seeds):
        _, violation = attack(seed, tally) or (None, None)
        for report in filter(None, [violation, invariant.disagreement(seed, tally)]):
            failures += 1
            print(f"// seed {seed}\n{report}\n", flush=True)
    for name, number in sorted(tally.items()):
        print(f"{number:9}  {name}")
    print(f"{failures:9}  failures")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
