"""Programs as people write them: what is admitted, how it is explained, and what a refusal says."""

import pytest

from cacrepl import Session
from cacrepl.admission.termination.sizes import right_sides
from cacrepl.admission.theory import Method
from cacrepl.certificates.export import certificate
from cacrepl.provers.sizes import search
from cacrepl.recheck import verify

SHARED = """
import list pair;
inductive term : * | var : nat -> term | app : list term -> term;
inductive tree : * | node : nat -> list tree -> tree;
inductive bin : * | leaf : bin | fork : bin -> bin -> bin;
inductive mixed : * | one : mixed -> mixed | many : list mixed -> mixed;
inductive ord : * | oz : ord | os : ord -> ord | lim : (nat -> ord) -> ord;
inductive big : * | stop : big | pack : (A : *) -> A -> (A -> list big) -> big;
def total (l : list nat) := foldr plus 0 l;
symbol tail : {A : *} -> list A -> list A | tail nil --> nil | tail (_ :: l) --> l;
symbol down : nat -> nat | down 0 --> 0 | down (succ n) --> n;
symbol most : nat -> nat -> nat
  | most 0 y --> y | most (succ x) 0 --> succ x | most (succ x) (succ y) --> succ (most x y);
symbol all : {A : *} -> (A -> *) -> list A -> * | all _ nil --> True | all P (x :: l) --> P x /\\ all P l;
symbol all2 : {A : *} -> (A -> A -> bool) -> list A -> list A -> bool
  | all2 _ nil nil --> true | all2 p (x :: k) (y :: l) --> p x y && all2 p k l;
symbol first : {A : *} -> nat -> list A -> list A | first 0 l --> nil | first (succ n) (x :: l) --> x :: first n l;
symbol count : {A : *} -> list A -> nat | count nil --> 0 | count (_ :: l) --> succ (count l);
"""
HIGHER = "symbol f : (nat -> nat) -> nat -> nat"  # the function keeps the first-order prover out
SUBST = "symbol f : (nat -> term) -> term -> term | f s (var x) --> s x | f s (app ts) --> app (map (f s) ts);"
SORT = "symbol f : list nat -> list nat | f (x :: l) --> f (filter (fun y => y <? x) l) ++ x :: f (tail l);"
MERGE = """
symbol f : list nat -> list nat -> list nat | f (x :: k) (y :: l) --> g (x <=? y) x k y l
with symbol g : bool -> nat -> list nat -> nat -> list nat -> list nat
  | g true x k y l --> x :: f k (y :: l) | g false x k y l --> y :: f (x :: k) l;
"""
COMPUTED = "symbol T : bool -> * -> * | T true A --> list A | T false A --> nat -> A;"
LETS = "let a := down n in " + "let a := most a a in " * 9

ADMITTED = {
    "substitution": SUBST,
    "quicksort": SORT,
    "a test in a helper": MERGE,
    "two trees at once": "symbol f : tree -> tree -> bool | f (node x k) (node y l) --> x =? y && all2 f k l;",
    "a predicate": "symbol f : tree -> * | f (node x ts) --> x <= 9 /\\ all f ts;",
    "inside a pair": "symbol f : nat ** list nat -> nat | f (pair a (_ :: l)) --> f (pair a l);",
    "a short rule": "symbol f g : nat -> nat; rule f --> g | g (succ n) --> f n;",
    "a fold": "symbol f : tree -> nat | f (node x l) --> foldl (fun a t => f t + a) x (l ++ rev l);",
    "its own result": "symbol f : tree -> tree | f (node x l) --> node x (map f (map f l));",
    "a helper through map": "symbol g : tree -> tree | g (node x l) --> node x (map g l);"
    "symbol f : tree -> nat | f (node x l) --> total (map f (map g l));",
    "a helper on branches": "symbol g : ord -> ord | g (os a) --> a | g (lim h) --> lim (fun n => g (h n));"
    "symbol f : ord -> nat | f (os a) --> f (g a) | f (lim h) --> f (g (h 0));",
    "children": "symbol g : tree -> list tree | g (node _ l) --> l;"
    "symbol f : tree -> nat | f (node x l) --> total (map f (g (node x l)));",
    "merge sort": "symbol g : list nat -> list nat ** list nat"
    " | g nil --> pair nil nil | g (x :: l) --> pair (x :: snd (g l)) (fst (g l));"
    "symbol f : list nat -> list nat | f (x :: y :: l) --> f (x :: fst (g l)) ++ f (y :: snd (g l));",
    "a constant": f"{HIGHER} | f g (succ n) --> f g 0;",
    "a constant helper": f"symbol two : nat | two --> 2; {HIGHER} | f g 3 --> f g two;",
    "numerals": f"{HIGHER} | f g 12 --> f g (down 12);",
    "a layer taken off": "symbol f : list nat -> nat | f (x :: l) --> f (tail (x :: l));",
    "a result with a floor": "symbol g : list nat -> list nat | g (x :: l) --> x :: tail l;"
    "symbol f : list nat -> nat | f (x :: y :: l) --> f (g (x :: y :: l));",
    "patterns that share": "symbol f : (nat -> nat) -> bin -> nat"
    " | f g (fork (fork a b) (fork c d)) --> f g (fork a d);",
    "the larger of two": "symbol f : (nat -> nat) -> nat -> nat -> nat"
    " | f g (succ x) (succ y) --> f g (most x y) (most y x);",
    "a maximum beside a measure": "symbol f : (nat -> nat) -> nat -> nat -> nat"
    " | f g 0 y --> y | f g (succ x) y --> most x (f g (f g x x) y);",
    "a bound by the list": "symbol f : list nat -> nat | f (x :: l) --> f (first x l);",
    "a bound by the number": "symbol f : nat -> list nat -> nat | f (succ n) l --> f (count (first n l)) l;",
    "a tested repeat": "symbol f : (nat -> nat) -> nat -> nat -> nat | f g x (succ x) --> f g (succ x) (down x);",
    "a let": "symbol f : tree -> nat | f (node x l) --> let g := f in total (map g l);",
    "a chain of lets": f"{HIGHER} | f g (succ n) --> {LETS} f g a;",
    "a definition": "def each (h : tree -> nat) (l : list tree) := map h l;"
    "symbol f : tree -> nat | f (node x l) --> total (each f l);",
    "a definition in the group": "symbol f : tree -> nat; def g (l : list tree) := map f l;"
    "rule f (node x l) --> total (g l);",
    "direct layers": "symbol f : mixed -> nat | f (one t) --> f (many (one t :: nil));",
    "a computed type": COMPUTED + "symbol h : (b : bool) -> T b nat -> T b nat | h b x --> x;"
    "symbol f : (b : bool) -> T b nat -> nat | f true (_ :: l) --> f true (h true (tail l)) | f false g --> g 0;",
    "a recursor": "symbol f : big -> nat | f stop --> 0 | f (pack A a g) --> f stop + total (map f (g a));",
    "a recursor given nothing": "symbol f : big -> nat | f stop --> total (map f nil);",
}

LOOPS = {
    "a function hidden in a symbol with rules": """
        inductive Neg (A : *) : * | neg : (A -> nat) -> Neg A;
        symbol hide : (A : *) -> (A -> nat) -> bool -> Neg A | hide A g true --> neg A g;
        symbol use : Neg nat -> nat -> nat | use (hide _ g false) n --> g n;
        symbol f : nat -> nat | f (succ n) --> use (hide nat f false) (succ n);""",
    "a helper that counts fewer arguments": """
        symbol g : big -> big -> big | g (pack _ _ _) t --> pack nat 0 (fun _ => t :: nil);
        symbol f : big -> nat | f (pack A a h) --> total (map (fun b => f (g b (pack A a h))) (h a));""",
    "patterns at different sizes": "symbol f : list nat -> list nat -> nat | f (x :: k) (y :: l) --> f l (y :: l);",
    "a result that grows": "symbol f : tree -> tree | f (node x l) --> node x (node x nil :: map f (map f l));",
    "a call in a type": "symbol V : nat -> *; symbol hold : {A : *} -> A -> nat;"
    "symbol f : nat -> nat | f (succ n) --> hold (fun x : V (f (succ n)) => 0);",
    "a discarded argument": f"{HIGHER} | f g (succ n) --> let unused := f g (succ n) in f g (down n);",
    "a limit": "symbol f : nat -> (nat -> nat) -> nat | f (succ n) g --> f (down (g 1)) (fun x => down (g (succ x)));",
    "a size on a computed product": COMPUTED + "symbol f : (b : bool) -> T b nat -> nat"
    " | f true (x :: l) --> f false (fun _ => x) | f false g --> f true (g 0 :: nil);",
    "a later rule for a type": """
        symbol W : bool -> * -> * | W true A --> A;
        symbol put : (b : bool) -> (A : *) -> (A -> nat) -> W b A;
        symbol call : (b : bool) -> (A : *) -> W b A -> A -> nat;
        symbol f : nat -> nat | f (succ n) --> call false nat (put false nat f) (succ n);
        rule W false A --> A -> nat;""",
    "a later rule for a constructor": f"symbol c : bool -> nat; {HIGHER} | f g (succ n) --> f g (c true);"
    "rule c b --> 1;",
    "a later rule for a layer": f"symbol c : nat -> nat; {HIGHER} | f g (c n) --> f g (down n); rule c (succ n) --> n;",
}


@pytest.fixture(scope="module")
def shared():
    session = Session()
    assert all(result.ok for result in session.run(SHARED))
    return session, session.state


@pytest.fixture
def session(shared):
    """The library is loaded once, and each test starts from it again."""
    session, start = shared
    yield session
    while session.state.theory is not start.theory:
        assert session.run("undo;")[0].ok


def words(result):
    return " ".join(result.output.split())


@pytest.mark.parametrize("name", ADMITTED)
def test_admitted_explained_and_checked_again(run, session, name):
    run(ADMITTED[name])
    theory = session.state.theory
    assert theory.termination.get("f").method is Method.SIZES
    assert "`f` is measured by" in words(run("explain f;"))
    assert verify(certificate(theory, ["f"])).beyond["f"]


@pytest.mark.parametrize("name", LOOPS)
def test_refused_with_the_call_and_the_missing_size(refused, name):
    output = words(refused(LOOPS[name], "termination"))
    assert " calls " in output
    assert "missing size" in output


@pytest.mark.parametrize(
    ("program", "sentence"),
    [
        (SUBST, "`map` gives `f s` only smaller terms"),
        (SUBST, "f : (nat → term) → term^i → term"),
        (SORT, "`filter` returns a list no longer than its argument"),
        (SORT, "`filter (λy : nat. y <? x) l` is smaller than `x :: l`"),
        (MERGE, "`g` is measured by its third argument plus 1, and by its fifth argument plus 1"),
        (ADMITTED["a layer taken off"], "`tail` returns a list at least 1 shorter than its argument, or of size 0"),
        (ADMITTED["a helper through map"], "`g` returns a tree no deeper than its argument"),
        (ADMITTED["children"], "each tree that comes out of `g` is at least 1 shallower than its argument"),
        (ADMITTED["the larger of two"], "no larger than the larger of its first argument and its second argument"),
    ],
)
def test_explain_says_what_the_sizes_mean(run, program, sentence):
    run(program)
    assert sentence in words(run("explain f;"))


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        ("symbol f : list nat -> nat | f (x :: l) --> f (l ++ l);", "nothing bounds the size of what `append` returns"),
        (f"{HIGHER} | f g (succ n) --> f g (g n);", "it comes out of `g`, and may have any size"),
        (f"{HIGHER} | f g (succ n) --> f g (most 1 n);", "by the rules of `most` it may be just as large"),
        (f"{HIGHER} | f g n --> f g (down n);", "no pattern here takes a layer off"),
        (
            f"trust termination symbol h : nat -> nat | h n --> n; {HIGHER} | f g (succ n) --> f g (h n);",
            "only trusted",
        ),
        (
            "symbol g : (tree -> nat) -> list tree -> nat; symbol f : tree -> nat | f (node x l) --> g f l;",
            "only a polymorphic function can promise that, and `g` is not one",
        ),
        ("symbol f : nat -> nat -> nat | f x y --> f y x;", "only permutes the arguments"),
    ],
)
def test_a_refusal_gives_the_cause(refused, program, reason):
    output = words(refused(program, "termination"))
    assert reason in output
    assert "first-order" not in output


def test_each_repair_that_is_offered_is_accepted(refused, run):
    output = words(refused("symbol f : list nat -> nat | f (x :: l) --> x + f (rev l);", "termination"))
    assert "the call `f l` would be accepted" in output
    assert "match `succ fuel`" in output
    run("symbol f : list nat -> nat | f (x :: l) --> x + f l;")
    run("symbol g : nat -> list nat -> nat | g (succ fuel) (x :: l) --> x + g fuel (rev l);")


def test_a_call_is_not_offered_if_another_would_still_fail(refused):
    program = "symbol f : list nat -> nat | f (x :: l) --> f (rev l) + f (l ++ l);"
    assert "would be accepted" not in words(refused(program, "termination"))


def test_the_new_rule_is_blamed(run, refused):
    run("symbol Term Prop : *; symbol each : (Term -> Prop) -> Prop; symbol absurd : Prop;")
    run("symbol prf : Prop -> * | prf (each A) --> (x : Term) -> prf (A x);")
    output = words(refused("rule prf absurd --> (P : Prop) -> prf P;", "termination"))
    assert "prf absurd calls prf P" in output
    assert "`P` may be any `Prop`" in output
    assert "A x" not in output


def test_a_new_rule_of_a_helper_is_blamed(run, refused):
    run(
        "symbol keep : list nat -> list nat | keep (_ :: l) --> l;symbol via : list nat -> list nat | via l --> keep l;"
    )
    run("symbol f : list nat -> nat | f (_ :: l) --> f (via l);")
    assert "the new rule keep [] ⟶ [0] takes away" in words(refused("rule keep nil --> 0 :: nil;", "termination"))
    run("rule keep nil --> nil;")


def test_trusting_a_helper_later_marks_what_used_its_size(run, session):
    run(f"symbol h : nat -> nat | h (succ n) --> n; {HIGHER} | f g (succ n) --> f g (h n);")
    run("trust termination rule h 0 --> 0;")
    assert session.state.theory.termination.get("f").method is Method.TRUSTED


@pytest.mark.parametrize("order", ["uses grows", "grows uses"])
def test_an_import_keeps_the_sizes_that_a_proof_used(tmp_path, monkeypatch, order):
    monkeypatch.chdir(tmp_path)
    modules = {
        "keeps": "inductive N : * | z : N | s : N -> N; symbol h : N -> N | h (s n) --> n;",
        "uses": "import keeps; symbol f : (N -> N) -> N -> N | f g (s n) --> f g (h n);",
        "grows": "import keeps; symbol one : N | one --> s z; rule h z --> one;",
    }
    for name, text in modules.items():
        (tmp_path / f"{name}.cac").write_text(text)
    first, second = Session().run("".join(f"import {name};" for name in order.split()))
    assert first.ok
    assert second.error.code == "termination"


def test_the_search_is_bounded_by_steps(refused, monkeypatch):
    monkeypatch.setattr(search, "_STEPS_FOR_A_SETTING", 20)
    assert "ran out of steps" in words(refused(SUBST, "termination"))


def test_neither_a_huge_numeral_nor_a_chain_of_lets_is_written_out(run):
    run(f"{HIGHER} | f g 1000000000000 --> f g (down 1000000000000);")
    run(f"symbol h : (nat -> nat) -> nat -> nat | h g (succ n) --> {LETS} {'let a := most a a in ' * 30} h g a;")


def test_an_argument_is_erased_only_if_a_type_depends_on_it(run, monkeypatch):
    erasures, erased = [], right_sides.erased
    monkeypatch.setattr(right_sides, "erased", lambda term: erasures.append(term) or erased(term))
    run(f"{HIGHER} | f g (succ n) --> f g (down (down n));")
    assert not erasures


def test_an_axiom_is_not_smaller_than_a_constructor_without_arguments(refused):
    axiom = "axiom same : (m : nat) -> m = m;"
    refused(axiom + "symbol f : (m n : nat) -> m = n -> nat | f m _ (refl _) --> f m m (same m);", "termination")


def test_a_long_definition_is_unfolded_if_need_be(run):
    run(f"def long (n : nat) := {'down (' * 300}n{')' * 300}; {HIGHER} | f g (succ n) --> f g (long n);")


def test_a_definition_that_computes_for_long_is_left_folded(run):
    run("def Ch := (A : *) -> (A -> A) -> A -> A; def twice : Ch := fun A s x => s (s x);")
    run("def raise (m n : Ch) : Ch := fun A => n (A -> A) (m A);")
    huge = "raise twice (raise twice (raise twice (raise twice twice))) nat succ 0"
    run(f"{HIGHER} | f g (succ n) --> g ({huge}) + f g (down n);")
