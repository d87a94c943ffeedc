import pytest

from cacrepl import Session

LOGIC = "symbol Code : *; symbol Prf : Code -> *; symbol bottom : Code;"
ENCODINGS = [
    ("rule Prf bottom --> (P : Code) -> Prf P;", "termination", "termination"),
    ("inductive term : * | lam : (term -> term) -> term;", "positivity", "positivity"),
    (
        "symbol lam : (Code -> Code) -> Code with symbol app : Code -> Code -> Code | app (lam f) x --> f x;",
        "accessibility",
        "termination",
    ),
]


@pytest.mark.parametrize(("command", "code", "check"), ENCODINGS)
def test_a_refused_encoding_names_the_waiver_that_admits_it(refused, run, command, code, check):
    assert f"`trust {check}`" in " ".join(refused(LOGIC + command, code).output.split())
    run(f"trust {check} {command}")
    assert "trust" not in Session(strict=True).run(LOGIC + command)[-1].output


def test_a_slip_in_a_function_is_not_told_to_trust(base, refused):
    assert "trust" not in refused("symbol f : nat -> nat | f x --> f (succ x);", "termination").output


@pytest.mark.parametrize(("first", "second"), [("a", "b"), ("b", "a")])
def test_of_two_symbols_that_get_rules_the_one_that_matters_is_named(base, refused, first, second):
    text = f"""
    symbol {first} {second} : nat -> nat; symbol V : nat -> nat -> *;
    symbol mk : (m n : nat) -> V ({first} m) ({second} n);
    symbol get : (m n : nat) -> V ({first} 0) ({second} n) -> nat | get _ n (mk 0 k) --> k;
    rule {first} (succ x) --> x with_both {second} x --> 0;
    """
    assert f"`{second}` cannot get rules" in refused(text.replace("with_both", "|"), "type").output
