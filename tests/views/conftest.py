import sys

import pytest

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.render.terms import Printer
from cacrepl.syntax.parser import parse_term

EXAMPLES = """
infixl 65 "+" := plus;
variable P : nat -> *;
variable h : P (2 + 2);
def S := fun (A B C : *) (f : A -> B -> C) (g : A -> B) (x : A) => f x (g x);
theorem zero_plus (n : nat) : eq nat (0 + n) n :=
  nat_rec (fun n => eq nat (0 + n) n) (refl nat 0)
    (fun k ih => eq_rec nat (0 + k) (fun z _ => eq nat (succ (0 + k)) (succ z)) (refl nat (succ (0 + k))) k ih) n;
"""


@pytest.fixture
def examples(base, run):
    run(EXAMPLES)
    return base


@pytest.fixture
def read(session):
    """The core term for a text, in the session's present state."""

    def read(text):
        state = session.state
        elaborator = Elaborator(state.signature, state.notation, state.environment)
        return elaborator.finish(elaborator.infer(parse_term(text, state.notation))[0])

    return read


@pytest.fixture
def printer(session):
    def printer(**options):
        state = session.state
        return Printer(state.signature, state.notation, state.environment, **({"unicode": False} | options))

    return printer


@pytest.fixture
def room_to_recurse():
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 50_000))
    yield
    sys.setrecursionlimit(limit)
