import pytest

GROUP = "symbol G : *; symbol e : G; symbol inv : G -> G; symbol mul : G -> G -> G;"


def test_the_group_axioms_give_ten_rules_that_are_admitted(session, run):
    block = run(GROUP + "complete mul e x == x | mul (inv x) x == e | mul (mul x y) z == mul x (mul y z);").output
    assert session.state.signature.rule_count == 0
    run(block)
    assert session.state.signature.rule_count == 10
    run("variable a b : G; assert inv (mul a (inv b)) == mul b (inv a);")


def test_existing_rules_are_taken_into_account(run):
    run(GROUP + "rule mul (mul x y) z --> mul x (mul y z) | mul e x --> x;")
    run(run("complete mul (inv x) x == e;").output)
    run("variable a : G; assert mul a e == a;")


def test_polymorphic_equations(run):
    run("symbol box : * -> *; symbol flip : {A : *} -> box A -> box A;")
    run(run("complete flip (flip b) == b;").output)
    run("variable A : *; variable v : box A; assert flip (flip v) == v;")


@pytest.mark.parametrize(
    ("equations", "code", "words"),
    [
        ("mul x y == mul y x", "termination", "could not orient"),
        ("mul e x == inv", "type", "not well typed"),
        ("mul e == inv | mul x e == x", "pattern", "first-order"),
    ],
)
def test_failures_are_said_clearly(refused, equations, code, words):
    assert words in refused(f"{GROUP} complete {equations};", code).output
