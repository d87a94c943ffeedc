"""The two checkers agree on every command, accepted or refused, and on what each symbol assumes."""

from cacrepl.admission.assumptions import assumptions
from cacrepl.certificates.export import certificate
from cacrepl.recheck import Refused, verify
from tests.soundness.oracles.behaviour import typed_probes
from tests.soundness.oracles.forcing import damaging, forced
from tests.soundness.oracles.reduction import is_seen_to_loop
from tests.soundness.oracles.reviews import ReviewOracle, recording
from tests.soundness.text.writing import command_text
from tests.soundness.trial import Violation, run_aside


def second_opinion(theory):
    """The second checker's `Report`, or its `Refused`."""
    try:
        return verify(certificate(theory))
    except Refused as refusal:
        return refusal


def compare_admitted(theory, names):
    report = second_opinion(theory)
    if isinstance(report, Refused):
        raise Violation("second checker", "the first accepts", f"the second refuses: {report.code}: {report}")
    for name in names:
        first = tuple(sorted(it.name for it in assumptions(theory, name)))
        if first != report.assumptions[name]:
            raise Violation("assumptions", f"of {name}", f"first: {first}", f"second: {report.assumptions[name]}")


def compare_refused(theory, result, tally):
    refusal = second_opinion(theory)
    if not isinstance(refusal, Refused):
        raise Violation("second checker", f"the first refuses: {result.output}", "the second accepts")
    tally[f"second checker: refuses with {'the same' if refusal.code == result.error.code else 'another'} code"] += 1


class SecondChecker(ReviewOracle):
    def judge(self, step):
        theory, text = step.after.state.theory, command_text(step.command)
        if step.result.ok and self.reviews:
            compare_admitted(theory, theory.latest)
            self.tally["second checker: accepts too"] += 1
            if getattr(step.command, "rules", ()) and self.rng.random() < 0.3:
                self._judge_damaged(step.before, text)
        elif not step.result.ok:
            self._judge_refused(step.before, text, step.result, self.reviews)
            if self.reviews and step.result.error.code == "termination":
                self.tally["rules refused: termination, and seen to loop"] += self._loops(self.reviews[-1])

    def finish(self, session):
        compare_admitted(session.state.theory, [it.name for it in session.state.signature])

    def _judge_refused(self, before, text, result, reviews):
        theory = reviews[-1].theory if reviews and reviews[-1].refusal else forced(before, text, result.error.code)
        if theory is None:
            self.tally["second checker: no core terms to give it"] += 1
        else:
            compare_refused(theory, result, self.tally)

    def _judge_damaged(self, before, text):
        """The elaborator refuses an ill-typed right side before admission sees it, so here one is damaged after it."""
        self.tally["commands damaged after elaboration"] += 1
        with damaging(self.rng.random(), self.rng.random()):
            with recording() as reviews:
                after, result = run_aside(before, text)
            if result.ok:
                compare_admitted(after.state.theory, after.state.theory.latest)
            else:
                self._judge_refused(before, text, result, reviews)

    def _loops(self, refused):
        """Only counted: it shows that the refused programs are near misses, and not just beyond the criteria."""
        signature = refused.theory.signature
        probes = typed_probes(self.rng, signature, refused.theory.latest, 2, typing=refused.change.proven)
        return any(is_seen_to_loop(signature, term, self.rng) for term, _ in probes)
