import pytest
from pygments.token import Keyword, Name, Punctuation

from cacrepl.document.entry import is_ready
from cacrepl.repl.lexer import CacLexer

BASE = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive list : * -> * | nil : {A : *} -> list A | cons : {A : *} -> A -> list A -> list A;
inductive prod : * -> * -> * | pair : {A B : *} -> A -> B -> prod A B;
inductive ex : {A : *} -> (A -> *) -> *;
symbol plus : nat -> nat -> nat | plus x 0 --> x | plus x (succ y) --> succ (plus x y);
symbol R : nat -> nat -> *;
infixl 65 "+" := plus;
lists nil cons; pairs pair; binder "exists" := ex; binder "∃" := ex;
"""


@pytest.fixture(autouse=True)
def declared(run):
    run(BASE)


@pytest.mark.parametrize(
    ("sugar", "meaning"),
    [
        ("[1, 2]", "cons 1 (cons 2 nil)"),
        ("[fun x : nat, x, succ]", "cons (fun x : nat => x) (cons succ nil)"),
        ("(1, 2, 3)", "pair 1 (pair 2 3)"),
        ("fun cons pair : nat => [(cons, pair)]", "fun a b : nat => cons (pair a b) nil"),
        ("∃x y. R x y", "ex (fun x => ex (fun y => R x y))"),
        ("exists (x : nat) (y : nat), R x y", "ex (fun x => ex (fun y => R x y))"),
        ("forall h : exists x, R x x, nat", "ex (fun x => R x x) -> nat"),
        ("exists x : forall A : *, A, nat", "ex (fun x : (forall A : *, A) => nat)"),
        ("fun n => succ^3 n + 1", "fun n => succ (succ (succ n)) + 1"),
    ],
)
def test_notation_means_its_expansion(run, sugar, meaning):
    run(f"assert ({sugar}) == ({meaning});")


def test_notation_is_read_in_left_sides(run):
    run('notation 90 n "⁺⁺" := succ (succ n); abbreviation single {A : *} (a : A) := [a];')
    run("symbol f : list (prod nat nat) -> nat | f [] --> 0 | f (single (a ⁺⁺, _)) --> a | f [_, (_, b)] --> b;")
    run("assert f [(5, 0)] == 3; assert f [(0, 0), (1, 7)] == 7;")


@pytest.mark.parametrize(
    "text",
    [
        "symbol exists : nat -> *; check forall y : exists 0, nat; variable x : nat; check λy:exists x. y;",
        "def f (exists : nat -> *) (x : nat) := forall a : forall b : exists x, nat, nat;",
        "def f (exists : nat -> nat) (x : nat) := (exists x : nat);",
        "symbol lists : nat -> nat -> nat; variable a : nat; lists a a;",
        "def pairs (n : nat) := n; def binder := 1; pairs binder; binder;",
        "def abbreviation (n : nat) := n; abbreviation (let x := 1 in x); abbreviation one := 1; assert one == 1;",
        'def notation := 1; notation + 1; notation 70 a "++" b := plus a b; assert 1 ++ 1 == 2;',
        'prefix 10 "∃" := succ; assert ∃ 1 == 2;',
        'infixl 60 "[" := plus; assert 1 [ 2 == 3;',
        'def twice (f : nat -> nat) (n : nat) := f (f n); infixr 75 "^" := twice; assert succ^3 == 5;',
    ],
)
def test_the_new_words_stay_good_names_and_operators(run, text):
    run(text)


@pytest.mark.parametrize(
    ("text", "code", "advice"),
    [
        ("lists cons nil;", "type", "never well typed"),
        ("pairs succ;", "type", "never well typed"),
        ('binder "Σ" := plus;', "type", "never well typed"),
        ('binder "+" := ex;', "scope", "already an operator"),
        ('notation a "⊕" b := plus a b;', "syntax", "needs a level"),
        ('notation 5 "⟦" a "⟧" := succ a;', "syntax", "takes no level"),
        ('notation 5 "⊕" a b := plus a b;', "syntax", "a word must part"),
        ('notation 5 a "⊕" a := plus a a;', "syntax", "two parts"),
        ('notation 5 a "," b := plus a b;', "syntax", "built in"),
        ('notation "{" a "}" := succ a;', "syntax", "cannot contain"),
        ('notation 5 a "⊕" b := succ a;', "scope", "`b` is not used"),
        ('notation 5 a "⊕" b := pluss a b;', "scope", "did you mean `plus`"),
        ('notation 5 a "⊕" b := succ a b;', "type", "not a function"),
        ('notation 5 a "⊕" b := fun x => a b;', "pattern", "`abbreviation`"),
        ('notation 5 a "+" b "+" c := plus a (plus b c);', "scope", "already an operator"),
        ('notation 5 "succ" a := succ a;', "scope", "declared name"),
        ('notation "none" := 0; def none := 1;', "scope", "starts the notation"),
        ('notation 5 a "⊕" b := R a b; notation 5 a "⊕" b "⊗" := R a b;', "scope", "could not be told"),
        ('notation 5 a "⊕" b := plus a b; check 1 ⊕ 2 ⊕ 3;', "syntax", "does not chain"),
        ('notation "⟦" a "⟧" := succ a; check ⟦ 1;', "syntax", "expected `⟧`"),
        ("check [1, 2;", "syntax", "expected `,` or `]`"),
        ("check 1];", "syntax", "closes nothing"),
        ("check succ succ^5 0;", "syntax", "add parentheses"),
        ("check succ^999999999999 0;", "limit", "at most"),
        ("def predicate (A : *) := A -> *;", "type", "`abbreviation`"),
        ("abbreviation pred (A : *) := A -> *; check pred;", "type", "all its arguments"),
        ("abbreviation a := 1; symbol a : nat;", "scope", "already an abbreviation"),
        ("abbreviation a := 1; variable a : nat;", "scope", "already an abbreviation"),
        ("abbreviation plus := 1;", "scope", "already declared"),
        ("variable v : nat; abbreviation a := v;", "scope", "must be closed"),
        ("abbreviation a := succ nil;", "type", "expected type"),
    ],
)
def test_a_mistake_gets_advice(refused, text, code, advice):
    assert advice in " ".join(refused(text, code).output.split())


def test_an_abbreviation_is_expanded_and_may_be_a_kind(run):
    run("abbreviation Prop := *; abbreviation relation (A : Prop) := A -> A -> Prop;")
    assert run("symbol S : relation nat;").output == "symbol S : nat → nat → *"
    run("abbreviation add (m n : nat) := m + n;")
    assert run("check (add 1 2, add 1);").term == "pair (1 + 2) (fun n : nat => 1 + n)"
    assert run("check fun add : nat => add;").type == "nat -> nat"
    assert run("print relation;").output == "abbreviation relation (A : *) := A → A → *;"


def test_undo_reset_and_save_cover_notation(session, run, refused):
    run('abbreviation two := 2; notation "⟦" a "⟧" := a + two;')
    assert 'notation "⟦" a "⟧" := a + two;' in session.transcript()
    assert 'notation "⟦" a "⟧" := plus a two;' in run("print ⟦;").output
    refused("undo; check ⟦ 1 ⟧;", "syntax")
    refused("reset two; check two;", "scope")


def test_the_prompt_waits_for_the_last_word(session):
    assert not is_ready("eval [1,", session.state.notation)
    assert not is_ready("eval [1, 2", session.state.notation)
    assert is_ready("eval [1, 2]", session.state.notation)


def test_an_implicit_header_parameter_is_known_in_the_constructors(run):
    run("inductive is_nil {T : *} : list T -> * | it_is : is_nil nil | also (n : nat) : R n n -> is_nil [];")
    run("assert @it_is nat : is_nil (@nil nat);")
    run("inductive nest {T : *} : list T -> * | base : nest [] | deeper (l : list T) : nest [l] -> nest [] -> nest l;")
    run("inductive ev {T} : list T -> * | e : ev [] with inductive od {T} : list T -> * | o : ev [] -> od [];")


@pytest.mark.parametrize("expected", ["forall {a}, R g a -> R d a", "Ren g d", "Ruled g d"])
def test_a_function_with_implicit_arguments_fits_where_one_is_expected(run, expected):
    run("axiom weaken : forall {g a}, R g a -> R (succ g) a; def Ren (g d : nat) := forall {a}, R g a -> R d a;")
    run("symbol Ruled : nat -> nat -> * | Ruled g d --> Ren g d;")
    run(f"def use {{g d : nat}} (r : {expected}) (v : R g 0) : R d 0 := r v;")
    run("def one (v : R 0 0) : R 1 0 := use weaken v;")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("def same (P : nat -> *) (h : ex P) : ∃ x, P x := h;", "type"),
        ("def also (P : nat -> *) := ∃ x, P x; def same (P : nat -> *) (h : also P) : ex P := h;", "type"),
        ("assert plus == fun a b => a + b;", "assertion"),
        ("why [succ] == [fun n => succ n];", "assertion"),
        (
            "inductive I A (a : A) : A -> * | r : I A a a; theorem t : I _ succ (λn. succ n); reflexivity;",
            "tactic",
        ),
    ],
)
def test_a_difference_by_eta_is_named(refused, text, code):
    assert "η" in refused(text, code).output


def test_another_difference_is_not_blamed_on_eta(refused):
    assert "η" not in refused("assert plus == fun a b => b + a;", "assertion").output


def test_an_argument_that_only_a_rule_could_tell_is_named(run, refused):
    run("inductive code : * | n : code; symbol El : code -> * | El n --> nat; axiom show : {t : code} -> El t -> nat;")
    output = " ".join(refused("check show 0;", "unsolved").output.split())
    assert "the implicit argument `t` of `show`" in output and "El ?t" in output and "`El` computes" in output


def test_the_highlighter_knows_the_new_words():
    text = "import a as A hiding b; abbreviation r := exists x, ∃ y, [A.f exists]; pairs (as 1); pairs p;"
    tokens = [(part, token) for token, part in CacLexer().get_tokens(text) if part.strip()]
    keywords = [part for part, token in tokens if token in Keyword]
    assert keywords == ["import", "as", "hiding", "abbreviation", "exists", "∃", "pairs"]
    assert ("[", Punctuation) in tokens and ("r", Name.Function) in tokens
