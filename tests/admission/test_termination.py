import pytest

pytestmark = pytest.mark.usefixtures("base")

ROSE = """
inductive rose : * | branch : list rose -> rose;
symbol map : (A B : *) -> (A -> B) -> list A -> list B
  | map A B f (nil _) --> nil B | map A B f (cons _ x l) --> cons B (f x) (map A B f l);
"""
ORD = "inductive ord : * | oz : ord | os : ord -> ord | lim : (nat -> ord) -> ord;"


@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("symbol f : nat -> nat | f n --> succ n;", "no recursion"),
        ("symbol f : nat -> nat | f (succ n) --> f n;", "structural recursion"),
        ("symbol f : nat -> nat | f (succ n) --> let m := n in f m;", "structural recursion"),
        ("symbol f : nat -> nat | f (succ (succ n)) --> plus (f (succ n)) (f n);", "calls on subterms"),
        ("symbol f : nat -> nat | f 1000000000000 --> f 7;", "calls on subterms"),
        (
            "symbol m : (A : *) -> list A -> list A -> nat"
            " | m A (cons _ x k) (cons _ y l) --> plus (m A k (cons A y l)) (m A (cons A x k) l);",
            "calls on subterms",
        ),
        (ORD + "symbol f : ord -> nat -> ord | f (lim g) (succ n) --> f (g n) n;", "calls on subterms"),
        (
            ORD + "symbol f : ord -> nat -> ord | f (lim g) 0 --> f (g 0) 1 | f o (succ n) --> f o n;",
            "calls on branches",
        ),
        (ROSE + "symbol f : rose -> rose | f (branch l) --> branch (map rose rose (fun t => f t) l);", "sizes"),
        ("symbol p f : nat -> nat; rule p (succ n) --> n | p 0 --> 0 | f (succ n) --> f (p n);", "dependency pairs"),
    ],
)
def test_the_confirmation_names_the_method(run, text, method):
    assert method in " ".join(run(text).output.split())


@pytest.mark.parametrize(
    "text",
    [
        "symbol f : nat -> nat | f 7 --> f 7;",
        "symbol f : nat -> nat | f (succ n) --> let unused := f (succ n) in 0;",
        "symbol f : nat -> nat; def g (n : nat) := f (succ n); rule f (succ n) --> g n;",
        "symbol f : nat -> nat; def k (a b : nat) := a; rule f n --> k 0 (f n);",
        "symbol f : nat -> nat | f --> fun n : nat => f n;",
        ORD + "symbol f : ord -> ord | f (lim g) --> f (lim (fun n : nat => g (succ n)));",
        ROSE + "symbol f : rose -> rose | f (branch l) --> branch (map rose rose (fun t => f (branch l)) l);",
        ROSE + "symbol f : rose -> rose | f (branch l) --> branch (map rose rose f (cons rose (branch l) l));",
        "symbol h : nat -> nat; symbol V : nat -> *; symbol v : V (h 0); symbol size : (n : nat) -> V n -> nat;"
        "rule h 1 --> size (h 0) v;",
    ],
)
def test_calls_that_are_not_shown_to_shrink(refused, text):
    refused(text, "termination")


def test_a_loop_is_shown(refused):
    output = refused("symbol f g : nat -> nat; rule f n --> g (succ n) | g (succ n) --> f n;", "termination").output
    assert "loop" in output
    assert "--> g (succ n)" in output


def test_without_a_loop_the_refusal_claims_none(refused):
    text = "symbol f : (nat -> nat) -> nat -> nat | f g (succ n) --> f g (g n);"
    assert "could not show termination" in refused(text, "termination").output


def test_a_later_rule_cannot_undo_a_first_order_proof(run, refused):
    run("symbol p f : nat -> nat; rule p (succ n) --> n | f (succ n) --> f (p n);")
    assert "`f` was admitted earlier" in refused("rule p 0 --> 1;", "termination").output


def test_trust_holds_for_one_command(run, refused):
    run("symbol p q : nat -> nat; trust termination rule p x --> q x;")
    refused("rule q x --> p x;", "termination")


def test_trusting_a_callee_marks_the_proof_it_undoes(run):
    run("symbol p f : nat -> nat; rule p (succ n) --> n | f 0 --> 0 | f (succ n) --> f (p n);")
    run("trust termination rule p 0 --> 1;")
    assert run("assumptions f;").names == ("f", "p")


FILTER = """
symbol if : (A : *) -> bool -> A -> A -> A | if A true x y --> x | if A false x y --> y;
symbol filter : (A : *) -> (A -> bool) -> list A -> list A
  | filter A p (nil _) --> nil A
  | filter A p (cons _ x l) --> if (list A) (p x) (cons A x (filter A p l)) (filter A p l);
symbol app : (A : *) -> list A -> list A -> list A
  | app A (nil _) m --> m | app A (cons _ x l) m --> cons A x (app A l m);
"""


def test_quicksort_on_polymorphic_lists(run):
    run(f"""{FILTER}
        symbol sort : (A : *) -> (A -> A -> bool) -> list A -> list A
          | sort A lt (nil _) --> nil A
          | sort A lt (cons _ x l) -->
              app A (sort A lt (filter A (fun y => lt y x) l)) (cons A x (sort A lt (filter A (lt x) l)));
    """)
    assert "`filter` returns a list no longer than its argument" in run("explain sort;").output


@pytest.mark.parametrize(
    "argument",
    [
        "filter A p (cons A x l)",
        "app A l l",
        "app A l (cons A x (nil A))",
        "if (list A) (p x) l (cons A x (nil A))",
        "if (list A -> list A) true (cons A x) (cons A x) l",
        "g l",
        "grow A x l",
        "inner A (cons (list A) (cons A x l) (nil (list A)))",
    ],
)
def test_results_that_may_be_as_large_as_the_pattern(run, refused, argument):
    run(f"""{FILTER}
        symbol grow : (A : *) -> A -> list A -> list A | grow A x --> cons A x;
        symbol inner : (A : *) -> list (list A) -> list A | inner A (cons _ l m) --> l;
        symbol f : (A : *) -> (A -> bool) -> (list A -> list A) -> list A -> nat;
    """)
    refused(f"rule f A p g (cons _ x l) --> f A p g ({argument});", "termination")


def test_a_later_rule_cannot_raise_a_size_that_was_relied_on(run, refused):
    run("""
        symbol tail : (A : *) -> list A -> list A | tail A (cons _ x (cons _ y l)) --> cons A y l;
        symbol f : (A : *) -> list A -> nat | f A (cons _ x l) --> f A (tail A (cons A x l));
    """)
    refused("rule tail A (cons _ x (nil _)) --> cons A x (nil A);", "termination")
