"""A program, and the same program with numerals, `let` and definitions written out, get the same verdicts.

A verdict is whether the command is accepted, and which of its symbols then count as assumptions. No loop is needed.
"""

from cacrepl.admission.assumptions import own_assumption
from cacrepl.admission.declared import Declarations
from cacrepl.admission.theory import Method
from tests.soundness.text.spelling import WritingOut
from tests.soundness.text.tree import is_a, part_at, places
from tests.soundness.text.writing import command_text
from tests.soundness.trial import Oracle, Violation, run_aside, verdict


class Spelling(Oracle):
    def start(self, session, commands):
        self._twin = session  # None once the two programs have parted
        self._writing = WritingOut()
        for command in commands:
            self._writing.accept(command)

    def judge(self, step):
        if self._twin is None:
            return
        self._count_numerals(step)
        ways = self._writing.written_out(step.command)
        if ways == [step.command] and self._twin is step.before:
            self._twin = step.after
        else:
            self._compare(step, map(command_text, ways))
        if step.result.ok:
            self._writing.accept(step.command)

    def _count_numerals(self, step):
        """How many commands have a numeral of each kind, and in each place."""
        state, met = step.before.state, set()
        for term, is_left in () if isinstance(step.command, str) else step.command.terms():
            for path, part, _ in places(term):
                if isinstance(part, int) and part and state.notation.numerals:
                    met |= {"with a successor that is a " + state.signature[state.notation.numerals[1]].role.value}
                    met |= {"above 50"} if part > 50 else set()
                    met |= {"applied"} if path and path[-1] == 0 and is_a(part_at(term, path[:-1]), "apply") else set()
                    met |= {"in a pattern" if path else "as a left side"} if is_left else set()
        self.tally.update(f"numerals {feature}" for feature in met)

    def _compare(self, step, texts):
        self.tally["commands also written out"] += 1
        as_written = _outcome(step.after, step.result)
        for plain in texts:
            twin, result = run_aside(self._twin, plain)
            if (written_out := _outcome(twin, result)) == as_written:
                self._twin = twin
                return
        if "refused: unsolved" in (verdict(result), verdict(step.result)):
            # Inference is incomplete, and may do better with one spelling. Nothing unchecked comes of that.
            self.tally["commands inferred in one spelling only"] += 1
            self._twin = self._twin if result.ok else None
        elif verdict(step.result) == "refused: termination" and _has_first_order_proof(twin):
            # Condition 7c goes by the form of the rules, and a `let` that names a function is not first-order.
            self.tally["commands first-order only when written out"] += 1
        else:
            refusals = [it.output for it in (step.result, result) if not it.ok]
            raise Violation("spelling", f"as written: {as_written}", f"written out: {written_out}", plain, *refusals)


def _has_first_order_proof(session):
    theory = session.state.theory
    proofs = filter(None, map(theory.termination.get, theory.latest))
    return any(proof.method is Method.FIRST_ORDER for proof in proofs)


def _outcome(session, result):
    if not result.ok:
        return "refused"
    theory = session.state.theory
    declarations = Declarations(theory.signature)
    assumed = [name for name in theory.latest if name.isidentifier() and own_assumption(theory, declarations, name)]
    return f"admitted, assuming {sorted(assumed)}"
