import pytest

THEORY = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
symbol plus : nat -> nat -> nat;
infixl 65 "+" := plus;
rule x + 0 --> x | x + succ y --> succ (x + y);
inductive eq {A : *} (x : A) : A -> * | refl : eq x x;
infix 50 "=" := eq;
inductive list : * -> * | nil : {A : *} -> list A | cons : {A : *} -> A -> list A -> list A;
infixr 60 "::" := cons;
inductive ex : {A : *} -> (A -> *) -> * | witness : {A : *} {P : A -> *} (x : A) -> P x -> ex P;
symbol map : {A B : *} -> (A -> B) -> list A -> list B;
axiom subst {A : *} {P : A -> *} {x y : A} : x = y -> P x -> P y;
axiom comm {m n : nat} : m + n = n + m;
axiom unpack {A C : *} {P : A -> *} : ((x : A) -> P x -> C) -> ex P -> C;
axiom pure {F : * -> *} {A : *} : F A -> F A;
def endo : * := {A : *} -> A -> A;
def id {A : *} (x : A) := x;
variable a b : nat;
variable Q : nat -> *;
"""


@pytest.fixture(autouse=True)
def theory(run):
    run(THEORY)


@pytest.mark.parametrize(
    ("term", "type"),
    [
        ("map (fun n => succ n) (0 :: nil)", "list nat"),
        ("map (fun f => f 0) (succ :: nil)", "list nat"),
        ("fun f => succ (f 0)", "(nat -> nat) -> nat"),
        ("fun A (x : A) => x", "(A : *) -> A -> A"),
        ("fun P => (P 0 -> nat)", "(nat -> *) -> *"),
        ("let l := nil in 0 :: l", "list nat"),
        ("let T := nat in fun x : T => succ x", "nat -> nat"),
        ("let n := 2 in refl n", "2 = 2"),
        ("pure (0 :: nil)", "list nat"),
        ("id id 0", "nat"),
        ("fun i : endo => i 0", "endo -> nat"),
        ("@id", "{A : *} -> A -> A"),
        ("nat_rec (fun n => n = n) (refl 0) (fun n _ => refl _) a", "a = a"),
    ],
)
def test_infers(run, term, type):
    assert run(f"check {term};").type == type


@pytest.mark.parametrize(
    ("term", "type"),
    [
        ("witness 1 (refl _)", "ex (fun n => n = 1)"),
        ("comm", "a + b = b + a"),
        ("fun e => subst e (refl a)", "a = b -> b = a"),
        ("fun x => x", "endo"),
        ("fun A x => x", "endo"),
        ("fun T x => x", "endo"),
        ("fun {T : *} (x : T) => x", "endo"),
        ("map (fun x => x)", "{A : *} -> list A -> list A"),
        ("fun f h => unpack f h", "((x : nat) -> Q x -> nat) -> ex Q -> nat"),
        ("fun f h => unpack f h", "((x : nat) -> Q x -> nat) -> ex (fun x => Q x) -> nat"),
        ("refl (_ + 1)", "5 = 5"),
        ("comm", "succ (a + b) = succ b + a"),
        ("nat -> *", "Kind"),
    ],
)
def test_checks(run, term, type):
    assert run(f"assert ({term}) : {type};").ok


@pytest.mark.parametrize("type", ["{A : *} -> A -> A", "endo"])
def test_a_name_is_not_expanded(run, type):
    assert run(f"def same : {type} := id; assert @same == @id;").ok


def test_an_inserted_binder_captures_no_name(run):
    assert run("def k : {a : nat} -> nat := a; eval @k 1 2;").term == "1"


@pytest.mark.parametrize(
    ("command", "code", "words"),
    [
        ("check fun x => x x;", "type", "contain itself"),
        ("check (fun x => x x) (fun x => x x);", "type", "contain itself"),
        ("check fun x => x;", "unsolved", "the type of `x`"),
        ("def l := nil;", "unsolved", "the implicit argument `A` of `nil`"),
        ("def n : nat := succ ?rest;", "unsolved", "?rest : nat"),
        ("def e : 1 = 2 := refl _;", "type", "found:    1 = 1"),
        ("def e : a + 1 = a := refl a;", "type", "that is succ a = a"),
        ("check (refl succ : @eq nat _ _);", "type", "the implicit argument `A` of `eq` is `nat → nat`, not `nat`"),
        ("check id nat;", "type", "not a type"),
        ("check succ 0 0;", "type", "not a function"),
        ("check fun x : 0 => x;", "type", "not a type"),
        ("def f : nat -> nat := fun x y => x;", "type", "`y`"),
        ("def f : nat -> nat := fun x : list nat => 0;", "type", "`x` is given a type"),
        ("def e : 2 = 2 := refl (_ + _);", "unsolved", "cannot infer"),
        ("check let K := nat -> * in 0;", "type", "kind"),
        ("check suc;", "scope", "did you mean `succ`"),
        ("check nat -> Prop;", "scope", "`*`"),
        ("def n := succ check n;", "scope", "is the `;` before it missing"),
    ],
)
def test_refuses(refused, command, code, words):
    assert words in refused(command, code).output


def test_a_mismatch_points_at_the_subterm(refused):
    assert refused("check 0 :: succ nil :: nil;", "type").error.column == 17


def test_a_term_is_not_evaluated_while_its_type_is_in_doubt(run, refused):
    run("symbol T : nat -> * | T 0 --> nat | T (succ n) --> nat;")
    half = "(fun x : T _ => (x : T _ -> nat) x)"  # each cast waits on a `_`, so none is refused at once
    refused(f"check (refl 0 : 0 = {half} {half});", "unsolved")


def test_a_message_starts_no_long_computation(run, refused):
    run("""symbol ack : nat -> nat -> nat
        | ack 0 n --> succ n | ack (succ m) 0 --> ack m 1 | ack (succ m) (succ n) --> ack m (ack (succ m) n);""")
    assert "ack 5 5" in refused("def q : Q (ack 5 5) := 0;", "type").output


def test_a_goal_shows_its_context(run):
    output = run("check fun n (e : n = 0) => n :: ?tail;").output
    assert "n :: ?tail :" in output
    assert output.endswith("  n : nat\n  e : n = 0\n?tail : list nat")


def test_a_numeral_needs_a_meaning(refused):
    assert "numerals" in refused("reset; check 0;", "scope").output


@pytest.mark.parametrize(
    "term",
    ["0 :: " * 3000 + "nil", "fun x : nat => " * 3000 + "x :: nil", "let x := id 0 in " * 3000 + "x"],
    ids=range(3),
)
def test_deep_terms(run, term):
    assert run(f"def deep := {term};").ok


def test_nested_implicit_binders_do_not_multiply_the_readings(run, refused):
    run("axiom k : ({A : *} -> nat) -> nat; axiom j : ({A : *} -> A -> nat) -> nat;")
    assert run("def deep := " + "k (" * 40 + "0" + ")" * 40 + ";").ok
    refused("check " + "j (fun x => " * 40 + "succ" + ")" * 40 + ";", "type")


def test_many_binders_without_types_are_refused_or_solved_promptly(run, refused):
    function = "fun y => " * 2000 + "0"
    assert "the type of `y`" in refused(f"check {function};", "unsolved").output
    assert run(f"eval ({function})" + " 1" * 2000 + ";").term == "0"
    assert run("eval (fun A x => x) nat 1;").term == "1"


@pytest.mark.parametrize(
    ("command", "code", "advice"),
    [
        ("eval succ succ 0;", "type", "`f (g x)`"),
        ("eval @id 0;", "type", "type argument may be missing"),
        ("def flip f := fun (x : nat) => f x;", "unsolved", "at its binder"),
        ("eval if a then 0 else 1;", "type", "take other types apart with `match`"),
    ],
)
def test_a_beginners_mistake_gets_advice(refused, command, code, advice):
    assert advice in " ".join(refused(command, code).output.split())


def test_nested_implicit_types_are_shared(run, session):
    run("axiom single : {A : *} -> A -> list A; def nested := " + "single (" * 2000 + "0" + ")" * 2000 + ";")
    outer, inner = session.state.signature["nested"].body.args
    assert outer.args[0] is inner.args[0]
