"""Looks inside admission, so that what it refused can be handed to another judge."""

from contextlib import contextmanager
from typing import NamedTuple
from unittest.mock import patch

from cacrepl.admission import review
from cacrepl.admission.theory import Theory
from cacrepl.kernel.refusal import Refusal
from cacrepl.provers.prover import PROVER
from tests.soundness.trial import Oracle, Violation


class Review(NamedTuple):
    theory: Theory  # with the command forced through, and all the evidence found before any refusal
    change: review.Change
    refusal: Refusal | None


@contextmanager
def recording():
    """Gives the list of the reviews that run meanwhile."""
    reviews, run = [], review._Review.run

    def recorded(self):
        try:
            theory = run(self)
        except Refusal as refusal:
            reviews.append(Review(self._theory, self._change, refusal))
            raise
        reviews.append(Review(theory, self._change, None))
        return theory

    with patch.object(review._Review, "run", recorded):
        yield reviews


class ReviewOracle(Oracle):
    """One that judges the `reviews` of the last command."""

    @contextmanager
    def watching(self):
        with recording() as self.reviews:
            yield


def refusal_from_scratch(signature, proven):
    """By a review that keeps no earlier evidence and takes every symbol as touched. None if it accepts."""
    names = tuple(declaration.name for declaration in signature)
    try:
        review.reviewed(Theory(signature), review.Change((), proven, names, prover=PROVER))
    except Refusal as refusal:
        return refusal
    return None


class FromScratch(ReviewOracle):
    """Checking only what a command touches gives the verdict of checking everything."""

    def judge(self, step):
        for found in self.reviews[:1]:  # a second is that of the recursors, which the next command's covers
            self.tally["commands also checked from scratch"] += 1
            whole = refusal_from_scratch(found.theory.signature, found.change.proven)
            if (whole is None) != (found.refusal is None):
                sentences = f"step by step: {found.refusal or 'admitted'}", f"from scratch: {whole or 'admitted'}"
                raise Violation("from scratch", *sentences)
