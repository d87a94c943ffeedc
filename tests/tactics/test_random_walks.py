"""Whatever tactics are accepted, the partial proof is well typed, with its goals as variables."""

from random import Random

from cacrepl.kernel.checker import Checker
from cacrepl.tactics.engine.auxiliaries import with_auxiliaries

STATEMENTS = [
    "(m n : nat) (h : succ m <= n) (e : m + 1 = n) : ex (fun k => n = succ k) & ~ n <= 0",
    "(A : *) (n : nat) (v w : vec A (succ n)) (e : v = w) : ex (fun u : vec A n => u = u) \\/ w = v",
    "(A : *) (m n : nat) (v : vec A m) (e : m = n) (k : v = v) (h : m <= m) : (w : vec A n) -> w = w & n <= m",
    "(A B : *) (k l : list A) (a b : A) (e : a :: k = b :: l) (f : A <-> B) : k = l -> B & (l = nil -> False)",
    "(t : {a b c : nat} -> a <= b -> b <= c -> a <= c) (c : (a b : nat) -> a + b = b + a) (x y : nat) : x + y <= 2",
    "(P : nat -> *) (h : ex P) (i : (n : nat) -> P n -> n = 0) (x : nat) (e d : x = x) (q : e = d) : P x \\/ P 0",
    "(P Q : nat -> *) (f : (n : nat) -> P n <-> Q n) (x : nat) (p : P x) : let y := x + 1 in P y -> ex P & ~ Q y",
]
PLAIN = "intro intro intro split left right constructor reflexivity symmetry simpl auto assumption discriminate"
FORMS = [
    *["cases {0}", "inversion {0}", "induction {0}", "rewrite {0}", "rewrite <- {0}", "apply {0}"] * 2,
    *["revert {0}", "exact {0}", "exists {0}", "injection {0}", "discriminate {0}", "simpl in {0}", "intro {0}"],
    *["rewrite {0} in {1}", "have {0} := {1}", "refine {0} _ _", "have {0} : {1} = {1}", "cases {0} + 1"],
    "unfold not",
    *["apply {0} in {1}", "specialize {0} {1}", "subst {0}", "subst", "clear {0}", "rewrite {0} at 2", "f_equal"],
    *["cases {0} eqn:E", "remember {0} as {1} eqn:E", "remember {0} + 1 as r", "intro (a, {0})", "symmetry in {0}"],
    *["case succ {0}", "case zero", "cases {0} <;> try intro", "all try subst", "repeat split", "contradiction"],
    *["first apply {0} | inversion {1}", "unfold {0}", "exfalso"],
]


def walk(prover, random, length):
    """Gives how many tactics were accepted."""
    script = [f"theorem claim {random.choice(STATEMENTS)};"]
    prover.run(script[0])
    for _ in range(length):
        proof = prover.session.state.proof
        if not proof.goals:
            break
        names = [variable.name for variable in proof.variables] or ["x"]
        form = random.choice(PLAIN.split() if random.random() < 0.3 else FORMS)
        tactic = form.format(random.choice(names), random.choice(names)) + ";"
        result = prover.session.run(tactic)[-1]
        if not result.ok:
            assert result.error.code in ("tactic", "type", "unsolved", "scope"), (script, result.output)
            continue
        script.append(tactic)
        proof = prover.session.state.proof
        signature = with_auxiliaries(prover.session.state.theory, proof.auxiliaries).signature
        try:
            Checker(signature, [goal.hole for goal in proof.goals]).check(proof.term(), proof.statement)
        except Exception as fault:
            raise AssertionError(" ".join(script)) from fault
    prover.run("abort;")
    return len(script) - 1


def test_partial_proofs_are_well_typed(prover):
    random = Random(0)
    assert sum(walk(prover, random, 25) for _ in range(25)) > 100
