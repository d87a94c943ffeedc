import re

import pytest

from cacrepl import Session

THEORY = """
inductive False : *;
inductive True : * | trivial : True;
def not (A : *) : * := A -> False;
prefix 40 "~" := not;
inductive and : * -> * -> * | conj : {A B : *} -> A -> B -> and A B;
infixr 35 "&" := and;
inductive or : * -> * -> * | inl : {A B : *} -> A -> or A B | inr : {A B : *} -> B -> or A B;
infixr 30 "\\/" := or;
def iff (A B : *) : * := (A -> B) & (B -> A);
infix 25 "<->" := iff;
inductive ex : {A : *} -> (A -> *) -> * | witness : {A : *} {P : A -> *} (x : A) -> P x -> ex P;
inductive eq {A : *} (x : A) : A -> * | refl : eq x x;
infix 50 "=" := eq;
inductive bool : * | true : bool | false : bool;
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
symbol plus : nat -> nat -> nat;
infixl 65 "+" := plus;
rule x + 0 --> x | x + succ y --> succ (x + y);
inductive list : * -> * | nil : {A : *} -> list A | cons : {A : *} -> A -> list A -> list A;
infixr 60 "::" := cons;
inductive le : nat -> nat -> *
  | le_zero : (n : nat) -> le 0 n
  | le_succ : {m n : nat} -> le m n -> le (succ m) (succ n);
infix 50 "<=" := le;
inductive vec (A : *) : nat -> * | vnil : vec A 0 | vcons : (n : nat) -> A -> vec A n -> vec A (succ n);
"""


class Prover:
    """Runs tactics in a strict session, and reads the goals from what it prints."""

    def __init__(self):
        self.session = Session(strict=True, unicode=False, width=300)
        self.run(THEORY)

    def run(self, text):
        last = self.session.run(text)[-1]
        assert last.ok, last.output
        return last

    def proves(self, statement, tactics):
        self.run(f"theorem claim {statement}; {tactics} qed;")
        assert list(self.run("assumptions claim;").names) == []

    def sequents(self, statement, tactics):
        """Each goal as its hypotheses and its conclusion."""
        output = self.run(f"theorem claim {statement}; {tactics} goals;").output
        self.run("abort;")
        blocks = [[line.strip() for line in block.splitlines()[1:]] for block in f"\n{output}".split("\ngoal ")[1:]]
        return [(lines[:-2], lines[-1]) for lines in blocks]

    def goals(self, statement, tactics):
        return [conclusion for _, conclusion in self.sequents(statement, tactics)]

    def refuses(self, statement, tactics, code="tactic"):
        """The last tactic must fail and leave the proof as it was. Gives the message."""
        *accepted, last = [tactic + ";" for tactic in re.split(";(?!>)", tactics)[:-1]]
        self.run(f"theorem claim {statement}; {' '.join(accepted)}")
        before = self.session.state
        result = self.session.run(last)[-1]
        assert not result.ok, result.output
        assert result.error.code == code, result.output
        assert self.session.state is before
        self.run("abort;")
        return result.output


@pytest.fixture(scope="session")
def shared_prover():
    return Prover()


@pytest.fixture
def prover(shared_prover):
    shared_prover.run("def start := 0;")
    yield shared_prover
    shared_prover.session.run("abort; reset start;", keep_going=True)
