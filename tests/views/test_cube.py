import pytest

from cacrepl.derivation.cube import SYSTEMS

CORNERS = {
    "stlc": "fun x : A => x",
    "f": "fun (X : *) (x : X) => x",
    "womega": "fun X : * => X -> X",
    "lf": "fun x : A => A",
    "fomega": "fun (F : * -> *) (x : F A) => x",
    "p2": "fun (P : A -> *) (h : P a) => h",
    "pomega": "fun (X : *) (x : X) => X",
    "cc": "fun (F : * -> *) (P : F A -> *) (x : F A) (h : P x) => h",
}


@pytest.fixture(autouse=True)
def environment(run):
    run("variable A : *; variable a : A;")


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_corner_allows_exactly_the_corners_below_it(run, refused, system):
    run(f"set system {system};")
    for corner, term in CORNERS.items():
        assert run(f"classify {term};").system == corner
        if set(SYSTEMS[corner]) <= set(SYSTEMS[system]):
            run(f"derive {term};")
        else:
            assert f"the least corner that allows this is {corner}:" in refused(f"derive {term};", "system").output


def test_the_types_of_symbols_and_variables_count(run, refused):
    run("def id := fun (X : *) (x : X) => x; variable P : A -> *; variable h : P a;")
    assert (run("classify id A a;").system, run("classify h;").system) == ("f", "lf")
    output = refused("set system f; check h;", "system").output
    assert (
        "lacks the product rule (*, Kind)" in output and "in the type of `P`" in output and "set system p2;" in output
    )


def test_let_forms_no_product(run):
    assert run("classify let T := A in fun x : T => x;").system == "stlc"
    assert run("classify (fun (T : *) (x : T) => x) A;").system == "f"
