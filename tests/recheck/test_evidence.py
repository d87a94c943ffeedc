"""Evidence of termination is a hint: real proofs pass, and forged ones are refused at the condition that they break."""

import pytest

FIRST_ORDER = """
symbol minus : nat -> nat -> nat | minus x 0 --> x | minus (succ x) (succ y) --> minus x y;
symbol div : nat -> nat -> nat | div (succ x) y --> succ (div (minus x y) y);
"""
MAP = """
symbol map : (A B : *) -> (A -> B) -> list A -> list B
  | map A B f (nil _) --> nil B | map A B f (cons _ x l) --> cons B (f x) (map A B f l);
"""
BY_SIZES = {
    "through map": MAP
    + "inductive tree : * | node : list tree -> tree; symbol f : tree -> tree | f (node l) --> node (map _ _ f l);",
    "with a helper": """symbol tail : (A : *) -> list A -> list A | tail A (cons _ x l) --> l;
        symbol f : (A : *) -> list A -> nat | f A (cons _ x l) --> let k := tail A l in f A k;""",
    "not strictly positive": """inductive C : * | c : ((C -> nat) -> nat) -> C;
        symbol f : C -> nat | f (c g) --> g f;""",
    "existential": MAP
    + """inductive E : * | e : (A : *) -> A -> (A -> list E) -> E; symbol count : list nat -> nat;
        symbol f : E -> nat | f (e A x g) --> count (map _ _ f (g x));""",
}


@pytest.mark.parametrize("source", BY_SIZES.values(), ids=BY_SIZES)
def test_sizes_are_needed_and_enough(draft, source):
    proved = draft(source)
    assert proved.report().beyond["f"] == ("sizes",)
    proved.data["sizes"].clear()
    assert proved.refusal().code == "termination"


def test_a_first_order_proof_is_needed_and_enough(draft):
    proved = draft(FIRST_ORDER)
    assert proved.report().beyond["div"] == ("dependency pairs",)
    proved.data["first_order"][0]["steps"].clear()
    assert proved.refusal().code == "termination"


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("minus zero (succ ?y)", "succ ?y"),
        ("div zero ?y", "div zero ?y"),
        ("div zero ?y", "(fun nat zero) (div zero ?y)"),
    ],
)
def test_a_first_order_proof_must_fit_the_rules_as_they_are(draft, left, right):
    refusal = draft(FIRST_ORDER).rule(left, right, y="nat").refusal()
    assert (refusal.code, refusal.name) == ("termination", "div")


def test_a_proof_written_by_hand(draft):
    written = draft("symbol f : nat -> nat;").rule("f (succ (succ ?n))", "f (succ zero)", n="nat")
    written.prove(written.claim("f", "-> nat^i nat", "f[j] (succ[k] zero[k])"))
    assert written.report().beyond == {"f": ("sizes",)}


def assert_breaks(forged, condition):
    refusal = forged.refusal()
    assert (refusal.code, refusal.name, refusal.reason.split()[-1]) == ("termination", "f", condition)


@pytest.mark.parametrize(
    ("condition", "sized_type", "right", "options"),
    [
        ("S1", "-> nat^i nat", "f[i] (succ[j] ?n)", {}),
        ("S1", "-> nat^i nat", "f (succ ?n)", {}),
        ("R2", "-> nat^i nat", "f[j] (succ[j] ?n)", {}),
        ("R2", "-> nat^i nat", "f[j] (succ[j] ?n)", {"succ": []}),
        ("R1", "-> nat^i nat", "f[j] ?n", {}),
        ("M4", "-> nat^i nat", "f[j] (succ[k] ?n)", {}),
        ("M4", "-> nat nat", "f[j] (succ ?n)", {}),
        ("T1", "-> bool^i nat", "f[j] (succ ?n)", {}),
    ],
)
def test_forged_proofs_of_a_loop(draft, condition, sized_type, right, options):
    forged = draft("symbol f : nat -> nat;").rule("f (succ ?n)", "f (succ ?n)", n="nat")
    assert_breaks(forged.prove(forged.claim("f", sized_type, right), **options), condition)


@pytest.mark.parametrize(
    ("condition", "helper", "right"),
    [
        ("R2", "symbol h : nat -> nat | h n --> succ n;", "succ[i] ?n"),
        ("C2", "trust termination symbol h : nat -> nat | h n --> n;", "?n"),
    ],
)
def test_forged_helpers(draft, condition, helper, right):
    forged = draft(helper + "symbol f : nat -> nat;").rule("f (succ ?n)", "f (h ?n)", n="nat")
    [rule] = [rule for rule in forged.data["rules"][:-1] if len(rule["context"]) == 1]
    right = right.replace("?n", "?" + rule["context"][0][0])
    claim = forged.claim("f", "-> nat^i nat", "f[j] (h[j] ?n)")
    assert_breaks(forged.prove(forged.claim("h", "-> nat^i nat^i", right), claim), condition)


def test_only_what_is_claimed_has_an_instance(draft):
    forged = draft("symbol h : nat -> nat | h n --> succ n; symbol f : nat -> nat;")
    forged.rule("f (succ ?n)", "f (h ?n)", n="nat")
    assert_breaks(forged.prove(forged.claim("f", "-> nat^i nat", "f[j] (h[j] ?n)")), "M3")


def test_no_size_at_a_negative_position_of_an_argument(draft):
    forged = draft("symbol f : (nat -> nat) -> nat;").rule("f ?g", "f ?g", g="-> nat nat")
    assert_breaks(forged.prove(forged.claim("f", "-> (-> nat^i nat) nat", "f[i] ?g")), "T3")


def test_a_size_may_not_change_a_computed_type(draft):
    forged = draft("symbol f : nat -> *;").rule("f (succ ?n)", "-> (-> nat (f 0)) nat", n="nat")
    assert_breaks(forged.prove(forged.claim("f", "-> nat^i *", "-> (-> nat^j (f[j] 0)) nat")), "R3")


def test_a_computed_type_has_no_deep_size(draft):
    forged = draft("symbol T : * | T --> nat; symbol f : T -> nat;").rule("f ?x", "f ?x", x="T")
    assert_breaks(forged.prove(forged.claim("f", "-> T^i nat", "f[i] ?x")), "M1")


@pytest.mark.parametrize("counting", ["deep", "direct"])
def test_an_argument_that_the_ranks_miss_takes_no_size(draft, counting):
    source = """symbol T N : *; symbol c : (N -> T) -> T; symbol e : T -> N; symbol un : N -> T | un (e t) --> t;
        symbol f : (N -> T) -> T -> N -> nat;"""
    forged = draft(source).rule("f ?g (c ?g) ?n", "f ?g (?g ?n) ?n", g="-> N T", n="N")
    claim = forged.claim("f", "-> (-> N T) T^i N nat", "f[j] ?g (?g ?n) ?n")
    claim[0]["rules"][0]["repeats"] = [["g", 1]]
    assert_breaks(forged.prove(claim, counting=counting, c=[0]), "L2")


def test_a_recursor_by_sizes_is_positive_in_its_type(draft):
    forged = draft("symbol f : nat -> nat -> nat;").rule("f (succ ?n) ?m", "f ?m ?n", n="nat", m="nat")
    forged.rule("f zero ?m", "f ?m ?m", m="nat")
    claim = forged.claim("f", "-> nat^i nat nat", "f[j] ?m ?n")
    assert_breaks(forged.prove(claim, counting="recursor"), "C4")


def test_a_chain_of_lets_is_spelled_out_with_its_sharing(draft):
    source = """symbol down : nat -> nat | down (succ n) --> n; symbol one : nat -> nat -> nat | one x y --> x;
        symbol f : (nat -> nat) -> nat -> nat | f g (succ n) --> let a := down n in """
    assert draft(source + "let a := one a a in " * 40 + "f g a;").report().beyond["f"] == ("sizes",)


@pytest.mark.parametrize("through", ["E", "G"])
def test_an_inductive_type_may_not_see_a_computed_type_beyond_its_size(draft, through):
    forged = draft("""inductive E (A : *) (P : A -> *) : * | e : E A P; symbol f : nat -> *;
        symbol G : (A : *) -> (A -> *) -> * | G A P --> E A P;""")
    forged.rule("f (succ ?n)", f"{through} nat f", n="nat")
    assert_breaks(forged.prove(forged.claim("f", "-> nat^i *", f"{through} nat^j f[j]")), "R3")


def test_no_size_in_the_kind_of_an_argument(draft):
    forged = draft("symbol f : ((nat -> nat) -> *) -> nat;").rule("f ?P", "f ?P", P="-> (-> nat nat) *")
    assert_breaks(forged.prove(forged.claim("f", "-> (-> (-> nat^i nat) *) nat", "f[i] ?P")), "T3")


def test_a_predicate_of_a_block_may_not_recurse_by_sizes(draft):
    forged = draft("inductive U : * | u : U with symbol f : nat -> *;")
    forged.rule("f (succ (succ ?n))", "f (succ zero)", n="nat")
    assert_breaks(forged.prove(forged.claim("f", "-> nat^i *", "f[j] (succ[k] zero[k])")), "M2")


def through_a_cap(draft, result, sized_type="-> * (^i 0) 1 (^i 2)", counting="direct"):
    """`f (succ n) --> f (h nat n (succ n))`, which loops if `h` returns its last argument."""
    forged = draft("symbol h : (A : *) -> A -> A -> A; symbol f : nat -> nat;")
    forged.rule("h ?A ?x ?y", result, A="*", x="?A", y="?A").rule("f (succ ?n)", "f (h nat ?n (succ ?n))", n="nat")
    claim = forged.claim("f", "-> nat^i nat", "f[j] (h[j] nat ?n (succ ?n))")
    return forged.prove(forged.claim("h", sized_type, result), claim, counting=counting)


def test_a_cap_bounds_a_polymorphic_helper(draft):
    assert through_a_cap(draft, "?x").report().beyond == {"f": ("sizes",)}


@pytest.mark.parametrize(
    ("condition", "result", "options"),
    [
        ("R2", "?y", {}),
        ("M5", "?x", {"counting": "deep"}),
        ("M5", "?x", {"sized_type": "-> * (^i (^i 0)) 1 (^i 2)"}),
        ("M5", "?x", {"sized_type": "-> * (^i (-> 0 1 2))"}),
    ],
)
def test_forged_caps(draft, condition, result, options):
    assert_breaks(through_a_cap(draft, result, **options), condition)


def test_a_recursor_helps_only_if_it_is_plain(draft):
    source = """inductive same (A : *) : * -> * | alike : same A A;
        symbol h : (A B : *) -> same A B -> A -> B | h A _ (alike _) x --> x;
        symbol f : same nat nat -> nat -> nat | f e (succ n) --> f e (h nat nat e n);"""
    assert draft(source).report().beyond == {"f": ("sizes",)}
    source = """inductive E : * | e : (A : *) -> A -> (A -> nat) -> E;
        symbol h : E -> list nat -> list nat; symbol f : E -> list nat -> nat;"""
    forged = draft(source).rule("h (e ?A ?a ?p) ?l", "(fun nat ?l) (?p ?a)", A="*", a="?A", p="-> ?A nat", l="list nat")
    forged.rule("f ?e (cons ?B ?x ?l)", "f ?e (h ?e ?l)", {"B": "nat"}, e="E", x="nat", l="list nat")
    claim = forged.claim("f", "-> E (list^i nat) nat", "f[j] ?e (h[j] ?e ?l)")
    plain = forged.claim("h", "-> E (list^i nat) (list^i nat)", "(fun nat ?l) (?p ?a)")
    assert forged.prove(plain, claim, counting="direct", cons=[2]).report().beyond == {"f": ("sizes",)}
    forged.data["sizes"][0]["counting"] = "deep"
    assert forged.refusal().code == "accessibility"


def test_sizes_are_whole_numbers_only_in_a_plain_proof(draft):
    """`m : nat^i` is given where `i↓1 + 1` is expected, which is no less unless `i` is a limit."""
    proved = draft("symbol h : nat -> nat; symbol f : nat -> nat -> nat;").rule("h (succ ?n)", "?n", n="nat")
    proved.rule("f (succ ?n) ?m", "f (h ?m) (h ?m)", n="nat", m="nat")
    claim = proved.claim("f", "-> nat^i nat^i nat", "f[j] (h[j] ?m) (h[j] ?m)")
    proved.prove(proved.claim("h", "-> nat^i+1 nat^i", "?n"), claim, counting="direct")
    assert proved.report().beyond == {"f": ("sizes",)}
    proved.data["sizes"][0]["counting"] = "deep"
    assert_breaks(proved, "R2")


def test_a_pattern_is_no_layer_of_a_computed_type(draft):
    forged = draft("symbol T : nat -> * | T 0 --> nat; symbol c d : T 1; symbol f : T 1 -> nat;").rule("f c", "f d")
    claim = forged.claim("f", "-> (T^i (succ zero)) nat", "f[j] d[j]")
    assert_breaks(forged.prove(claim, counting="direct", c=[]), "L1")
