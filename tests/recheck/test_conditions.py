"""Each condition refuses something. `trust` gets a program past the first checker, and the waiver is then removed."""

import random

import pytest

WAIVED = {
    "negative type": ("positivity", "d", "trust positivity inductive D : * | d : (D -> False) -> D;"),
    "type in its own index": ("positivity", "i", "trust positivity inductive I : * -> * | i : I (I bool -> False);"),
    "variable has no variance": (
        "positivity",
        "roll",
        "trust positivity inductive Mu (F : * -> *) : * | roll : F (Mu F) -> Mu F;",
    ),
    "anti-monotone argument": (
        "positivity",
        "d",
        "symbol N : * -> * | N A --> A -> False; trust positivity inductive D : * | d : N D -> D;",
    ),
    "parameter in an index": (
        "positivity",
        "d",
        """inductive Same (A : *) : * -> * | same : Same A A;
        trust positivity inductive D : * | d : (X : *) -> Same D X -> (X -> False) -> D;""",
    ),
    "argument that its block does not share": (
        "positivity",
        "t",
        """inductive I : * -> * | c : (A : *) -> A -> I A with inductive J : nat -> * | d : (n : nat) -> J n;
        trust positivity inductive T : * | t : I T -> T;""",
    ),
    "outsider of the same rank": (
        "positivity",
        "Ring",
        """symbol Hole : *; inductive Ring : * | ring : (Hole -> False) -> Ring;
        trust positivity rule Hole --> Ring;""",
    ),
    "outsider that a definition discards": (
        "positivity",
        "D",
        "symbol H : *; def M := (fun X : * => nat) H; inductive D : * | d : M -> D; trust positivity rule H --> D;",
    ),
    "type of the block that a redex discards": (
        "positivity",
        "F",
        "trust positivity inductive U : * | u : U with symbol F : * | F --> (fun X : * => nat) U;",
    ),
    "universe that holds itself": (
        "positivity",
        "Dec",
        """trust positivity termination inductive V : * | self : V | pi : (a : V) -> (Dec a -> V) -> V
        with symbol Dec : V -> * | Dec self --> V | Dec (pi a b) --> nat;""",
    ),
    "decoding of what is no earlier argument": (
        "positivity",
        "c",
        """trust positivity termination
        inductive V : * | o : V | c : (a : V) -> (Dec a (grow a) -> V) -> V
        with symbol grow : V -> V with symbol Dec : V -> V -> * | Dec a o --> nat;""",
    ),
    "constant of the block on the right": (
        "positivity",
        "F",
        "trust positivity inductive U : * | c : F -> U with symbol G : * with symbol F : * | F --> G -> False;",
    ),
    "negative argument": (
        "accessibility",
        "ap",
        """symbol tm : *; symbol lam : (tm -> tm) -> tm;
        trust termination symbol ap : tm -> tm -> tm | ap (lam f) --> f;""",
    ),
    "negative through two projections": (
        "accessibility",
        "una",
        """symbol A B : *; symbol a : (B -> False) -> A; symbol b : (nat -> A) -> B;
        symbol una : A -> B -> False | una (a f) --> f;
        trust termination symbol unb : B -> nat -> A | unb (b x) --> x;""",
    ),
    "defined type of the same rank": (
        "accessibility",
        "p",
        """symbol C : *; symbol N : * | N --> C -> nat; symbol c : N -> C;
        trust termination symbol p : C -> N | p (c x) --> x;""",
    ),
    "type that only reduces to data": (
        "accessibility",
        "f",
        """symbol N : * | N --> nat; symbol T : * | T --> bool; symbol c : N -> T;
        trust termination symbol f : T -> nat | f (c x) --> x;""",
    ),
    "I6": (
        "accessibility",
        "f",
        """symbol box : *; symbol pack : (A : *) -> A -> (A -> nat) -> box;
        trust termination symbol f : box -> nat | f (pack A x g) --> g x;""",
    ),
    "cast through an object": (
        "safety",
        "leak",
        """inductive big : * | hold : * -> big; trust termination
        symbol leak : (A B : *) -> eq big (hold A) (hold B) -> A -> B | leak A B (refl _ _) x --> x;""",
    ),
    "index of a variable type": (
        "safety",
        "J",
        "trust termination symbol J : (A : *) -> (x z : A) -> eq A x z -> A | J _ _ zero (refl _ _) --> 1;",
    ),
    "type taken out of an object": (
        "elimination",
        "open",
        "inductive big : * | hold : * -> big; trust termination symbol open : big -> * | open (hold X) --> X;",
    ),
    "overlap of rules for types": (
        "confluence",
        "T",
        "trust termination symbol T : nat -> * | T 0 --> nat | T n --> nat;",
    ),
    "loop": ("termination", "f", "trust termination symbol f : nat -> nat | f x --> f (succ x);"),
    "call in an annotation": (
        "termination",
        "f",
        """symbol V : nat -> *; symbol hold : (A : *) -> A -> nat;
        trust termination symbol f : nat -> nat | f (succ n) --> hold _ (fun x : V (f (succ n)) => 0);""",
    ),
    "discarded call": (
        "termination",
        "f",
        "trust termination symbol f : nat -> nat | f x --> (fun y : nat => 0) (f x);",
    ),
    "call behind a definition": (
        "termination",
        "f",
        "symbol f : nat -> nat; def alias := f; trust termination rule f x --> alias x;",
    ),
    "arguments that take turns to grow": (
        "termination",
        "f",
        """trust termination symbol f : nat -> nat -> nat
        | f (succ x) y --> f x (succ y) | f 0 (succ y) --> f (succ y) 0;""",
    ),
    "mixed orders": (
        "termination",
        "f",
        """inductive L : * -> * | leaf : (A : *) -> A -> L A | node : (A : *) -> ((X : *) -> X -> L X) -> L A;
        trust termination
        symbol f : L False -> False | f (leaf _ x) --> x | f (node _ g) --> h (g (L False) (node False g))
        with symbol h : L (L False) -> False | h (leaf _ x) --> f x;""",
    ),
    "function that returns its argument": (
        "termination",
        "out",
        """inductive poly : * | mk : ((X : *) -> X -> X) -> poly;
        trust termination symbol out : poly -> False | out (mk g) --> out (g poly (mk g));""",
    ),
    "forced term taken for the one matched": (
        "termination",
        "f",
        """symbol T : *; symbol S : T -> *; symbol s : (n : T) -> S n; symbol c : (n : T) -> S n -> T;
        symbol K : T -> T -> T | K a b --> a; symbol f h : (u : T) -> S u -> bool;
        trust termination confluence rule f u (s u) --> h u (s u) | h _ (s (K a (c n y))) --> f (K n (c n y)) y;""",
    ),
    "symbol below its own type": (
        "termination",
        "g",
        """symbol T : nat -> *; symbol g : (n : nat) -> T n;
        trust termination rule T (succ n) --> eq (T n) (g n) (g n);""",
    ),
    "overlap at the root": (
        "confluence",
        "coin",
        "trust confluence symbol coin : bool | coin --> true | coin --> false;",
    ),
    "overlap inside": ("confluence", "f", "trust confluence symbol f : nat -> nat | f (f x) --> 0;"),
    "overlap of different lengths": (
        "confluence",
        "k",
        "trust confluence symbol k : bool -> bool | k true --> true | k --> fun b : bool => false;",
    ),
    "overlap with a tested repeat": (
        "confluence",
        "f",
        "trust confluence symbol f : nat -> nat -> bool | f x x --> true | f 0 y --> false;",
    ),
    "overlap whose typing is unsolved": (
        "confluence",
        "f",
        """symbol p : nat -> nat | p (succ n) --> n;
        inductive T : nat -> * | t : (m : nat) -> T (p m); inductive S : nat -> * | s : (k : nat) -> S (succ k);
        trust confluence symbol f : (n : nat) -> T n -> S n -> bool | f _ (t m) y --> true | f _ x (s k) --> false;""",
    ),
}


@pytest.mark.parametrize(("code", "name", "source"), WAIVED.values(), ids=WAIVED)
def test_what_was_waived_is_refused_without_the_waiver(draft, code, name, source):
    assert any(draft(source).report().assumptions.values())
    refusal = draft(source).waive().refusal()
    assert (refusal.code, refusal.name) == (code, name)


@pytest.mark.parametrize(
    ("case", "others"),
    [
        ("negative type", ["termination", "confluence"]),
        ("loop", ["positivity", "confluence"]),
        ("overlap at the root", ["positivity", "termination"]),
    ],
)
def test_a_waiver_waives_only_what_it_names(draft, case, others):
    code, _, source = WAIVED[case]
    assert draft(source).waive(*others).refusal().code == code


@pytest.mark.parametrize(
    ("code", "type_", "body"),
    [
        ("type", "False", "zero"),
        ("type", "nat", "zero zero"),
        ("type", "zero", "zero"),
        ("type", "*", "*"),
        ("type", "nat", "(fun nat *) zero"),
        ("type", "nat", "(fun nat (0 0)) (fun nat (0 0))"),
        ("type", "eq nat zero (succ zero)", "refl nat zero"),
        ("scope", "False", "bad"),
        ("scope", "False", "?x"),
    ],
)
def test_ill_typed_theorems(draft, code, type_, body):
    refusal = draft().declare("bad", type_, "theorem", body).refusal()
    assert (refusal.code, refusal.name) == (code, "bad")


def test_theorems_cannot_prove_each_other(draft):
    circle = draft().declare("a", "False", "theorem", "b").declare("b", "False", "theorem", "a")
    assert circle.refusal().code == "scope"


@pytest.mark.parametrize(
    ("code", "left", "right", "forced", "context"),
    [
        ("pattern", "succ ?x", "?x", {}, {"x": "nat"}),
        ("pattern", "f (?g zero)", "zero", {}, {"g": "-> nat nat"}),
        ("pattern", "f ((fun nat 0) zero)", "zero", {}, {}),
        ("pattern", "f one", "zero", {}, {}),
        ("pattern", "id (-> nat nat) ?g ?x", "?x", {}, {"g": "-> nat nat", "x": "nat"}),
        ("pattern", "t zero", "zero", {}, {}),
        ("scope", "f zero", "?y", {}, {}),
        ("scope", "f zero", "?y", {}, {"y": "nat"}),
        ("type", "f ?x", "true", {}, {"x": "nat"}),
        ("type", "f ?x", "zero", {}, {"x": "bool"}),
        ("type", "f ?x", "zero", {"x": "zero"}, {}),
        ("type", "id ?A ?x", "zero", {"A": "nat"}, {"x": "nat"}),
        ("safety", "id nat ?x", "zero", {}, {"x": "nat"}),
        ("safety", "J ?A ?A ?x", "?x", {}, {"A": "*", "x": "?A"}),
    ],
)
def test_faulty_rules(draft, code, left, right, forced, context):
    source = """symbol f : nat -> nat; def one := 1; symbol id : (A : *) -> A -> A; symbol J : (A B : *) -> A -> B;
        symbol T : * | T --> nat -> nat; symbol t : T;"""
    assert draft(source).rule(left, right, forced, **context).refusal().code == code


def test_only_a_constant_is_injective(draft):
    source = """symbol V : nat -> *; symbol h : nat -> nat; symbol mk : (n : nat) -> V n -> V (h n);
        symbol un : (n : nat) -> V (h n) -> V n | un n (mk m v) --> v;"""
    refusal = draft(source).rule("h ?x", "zero", x="nat").refusal()
    assert (refusal.code, refusal.name) == ("type", "un")


def test_a_rule_does_not_help_to_type_itself(draft):
    source = "symbol b : bool;"
    refusal = draft(source).rule("b", "(fun (eq bool b true) true) (refl bool true)").refusal()
    assert (refusal.code, refusal.name) == ("type", "b")


def test_a_looping_rule_is_refused_before_a_theorem_runs_it(draft):
    looping = draft("symbol n : nat;").declare("t", "eq nat n zero", "theorem", "refl nat zero").rule("n", "n")
    assert looping.refusal().code == "termination"


@pytest.mark.parametrize(
    ("code", "declarations"),
    [
        ("type", [("I", "nat", "inductive")]),
        ("type", [("I", "*", "inductive"), ("c", "False", "constructor")]),
        ("scope", [("I", "*", "inductive"), ("K", "-> I *", "inductive")]),
        ("scope", [("I", "*", "inductive"), ("c", "I", "constructor"), ("d", "-> (eq I c c) I", "constructor")]),
    ],
)
def test_faulty_blocks(draft, code, declarations):
    faulty = draft()
    for name, type_, role in declarations:
        faulty.declare(name, type_, role, block=99)
    assert faulty.refusal().code == code


def test_a_later_rule_may_need_an_earlier_one_of_its_symbol_in_any_order(draft):
    source = """symbol f : nat -> nat | f 0 --> 0;
        symbol K : (b : nat) -> eq nat b 0 -> nat;
        rule f 1 --> K (f 0) (refl nat 0);"""
    for seed in range(3):
        shuffled = draft(source)
        random.Random(seed).shuffle(shuffled.data["declarations"])
        shuffled.data["rules"].reverse()
        assert shuffled.report().assumptions["f"] == ("K", "f")


@pytest.mark.parametrize(
    ("source", "assumed"),
    [
        ("symbol f : nat -> nat | f 0 --> 0 | f (succ n) --> n;", ()),
        ("symbol f : nat -> nat | f (succ n) --> n;", ("f",)),
        ("symbol f : nat -> nat -> nat | f x x --> x;", ("f",)),
        ("symbol g : nat -> nat; symbol f : nat -> nat | f (g x) --> x;", ("f", "g")),
        ("symbol f : (b : bool) -> eq bool b true -> nat | f true e --> 0;", ()),
        ("symbol f : bool -> False -> nat | f true e --> 0;", ()),
        ("symbol f : (n : nat) -> bool -> eq nat n (succ n) -> nat | f n true e --> 0;", ()),
        ("inductive I : * | c : False -> I; symbol k : I; symbol f : I -> I -> nat | f (c e) k --> 0;", ("f", "k")),
        ("symbol X : *; inductive f : * with inductive B : * | b : X -> B;", ()),
        ("symbol X : *; inductive f : * | c : X -> f;", ("X",)),
        ("axiom magic : False; theorem f : False := magic;", ("magic",)),
        ("theorem f : False; admit; qed;", ("f",)),
        ("trust termination symbol spin : False | spin --> spin; theorem f : False := spin;", ("spin",)),
    ],
)
def test_assumptions(draft, source, assumed):
    assert draft(source).report().assumptions["f"] == assumed


def test_a_recursor_is_not_believed_to_cover_its_cases(draft):
    forged = draft().declare("rec", "-> nat False", "recursor").declare("bad", "False", "theorem", "rec zero")
    assert forged.report().assumptions["bad"] == ("rec",)


def test_criteria_beyond_the_paper_are_named(draft):
    source = """symbol swap : nat -> nat -> nat | swap (succ (succ x)) y --> swap y x;
        symbol ack : nat -> nat -> nat | ack (succ m) 0 --> ack m 1 | ack (succ m) (succ n) --> ack m (ack (succ m) n);
        inductive U : * | pi : (a : U) -> (El a -> U) -> U with symbol El : U -> * | El (pi a b) --> nat;"""
    assert draft(source).report().beyond == {"swap": ("size-change",), "pi": ("Dybjer's schema",)}


def test_an_unapplied_constructor_does_not_cover_its_applications(draft):
    source = """inductive W : * | w : bool -> W; inductive code : * | mk : * -> code;
        inductive Is : code -> * | isW : Is (mk W); inductive box : * | pack : (X : *) -> Is (mk X) -> X -> box;
        symbol f : box -> nat | f (pack _ e w) --> 0;"""
    assert draft(source).report().assumptions["f"] == ("f",)


@pytest.mark.parametrize(("code", "domain"), [("accessibility", "A"), ("elimination", "nat")])
def test_a_predicate_is_not_an_argument_for_being_convertible_to_one(draft, code, domain):
    forged = draft(f"""inductive T (A : *) (P : {domain} -> *) : * | c : T A P;
        symbol get : (A : *) -> (P : {domain} -> *) -> T A P -> {domain} -> *;""")
    domain = domain.replace("A", "?A")
    forged.rule("get ?A ?P (c ?B ?Q) ?x", "?Q ?x", {"B": "?A", "P": "?Q"}, A="*", Q=f"-> {domain} *", x=domain)
    assert (forged.refusal().code, forged.refusal().name) == (code, "get")


def test_the_type_of_an_object_parameter_counts_for_variance(draft):
    forged = draft("inductive D (A : *) (x : A) : * | c : D A x;").declare("Bad", "*", "inductive", block=99)
    forged.declare("k", "-> Bad nat").declare("mk", "-> (D (-> Bad nat) k) Bad", "constructor", block=99)
    refusal = forged.refusal()
    assert (refusal.code, refusal.name) == ("positivity", "mk")


def test_a_recursor_uses_its_own_parameters(draft):
    source = """inductive D (A : *) (P : A -> *) : * | c : D A P;
        symbol get : (A : *) -> (P : A -> *) -> D A P -> (x : A) -> P x -> P x;"""
    left = "get ?A ?P (c ?B ?Q) ?x"
    own = draft(source).rule(left, "fun (?P ?x) 0", {"B": "?A", "Q": "?P"}, A="*", P="-> ?A *", x="?A")
    assert own.report().assumptions["get"] == ()
    copied = draft(source).rule(left, "fun (?Q ?x) 0", {"B": "?A", "P": "?Q"}, A="*", Q="-> ?A *", x="?A")
    assert copied.refusal().code == "accessibility"


def test_a_variable_that_is_used_for_being_first_order_data_is_named_outside_first_order_rules(draft):
    source = """symbol T : * | T --> bool; symbol c : nat -> T;
        symbol f : T -> nat | f (c x) --> x;
        symbol g : (nat -> nat) -> nat -> nat | g h (succ x) --> h x;"""
    assert draft(source).report().beyond == {"f": ("first-order variables",)}


def test_parameters_are_those_of_the_whole_block(draft):
    source = """inductive I : * -> * | c : (A : *) -> I nat -> I A
        with inductive J : * -> nat -> * | d : (A : *) -> J (let y := A in y) 0;"""
    assert draft(source).report().assumptions["J_rec"] == ()
