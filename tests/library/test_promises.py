"""What docs/library.md says of the library as a whole."""

import re
import runpy
from pathlib import Path

from cacrepl import Session
from cacrepl.admission.assumptions import assumptions
from cacrepl.elaboration.cases.helpers import is_helper_name
from cacrepl.kernel.signature import Role

INT_SYMBOLS = {"int", "izero", "isucc", "ipred", "ineg", "iplus", "imult"}


def test_each_module_checks_alone_and_all_import_in_the_opposite_order(session, sources):
    other = Session()
    for name in sources:
        assert other.run(f"import {name}; reset;")[-1].ok, name
    assert other.run("import " + " ".join(reversed(sources)) + ";")[-1].ok
    assert {it.name for it in other.state.signature} == {it.name for it in session.state.signature}
    assert other.state.notation.infix == session.state.notation.infix


def test_only_the_integers_and_the_one_axiom_are_assumed(session, sources):
    for declaration in session.state.signature:
        found = {it.name for it in assumptions(session.state.theory, declaration.name)}
        name = declaration.name.removesuffix("_rec")
        if name == "function_ext":
            assert found == {name}
        elif found:
            assert found <= INT_SYMBOLS, name
            assert re.search(rf"(symbol|def|theorem|inductive|\|) {name} ", sources["int"] + sources["int_laws"]), name


def test_strict_refuses_only_the_laws_of_the_integers(sources):
    strict = Session(strict=True)
    result = strict.run("import " + " ".join(name for name in sources if name != "int_laws") + ";")[-1]
    assert result.ok, result.output
    assert "iplus" in strict.state.signature
    assert strict.run("import int_laws;")[-1].error.code == "assumption"
    eta = "theorem eta (f : nat -> nat) : (fun x => f x) = f := function_ext (fun x => refl (f x));"
    assert strict.run(eta)[-1].error.code == "assumption"


def test_there_are_hundreds_of_theorems_and_no_two_say_the_same(session):
    theorems = [it for it in session.state.signature if it.role is Role.THEOREM]
    assert len(theorems) >= 300
    assert len({it.type for it in theorems}) == len(theorems)


def test_everything_is_documented_and_written_in_the_source(session, sources):
    words = set(re.findall(r"\w+", "\n".join(sources.values())))
    for declaration in session.state.signature:
        if is_helper_name(declaration.name):  # stands for an `if` or a `match`, and is never shown
            continue
        assert declaration.doc, declaration.name
        assert declaration.name.removesuffix("_rec") in words, "a tactic declared a helper"
    assert all(text.startswith("// ") for text in sources.values())


def test_names_leave_room_for_the_users_own(session):
    for declaration in session.state.signature:
        assert len(declaration.name) > 1
        assert "_" in declaration.name or declaration.role is not Role.THEOREM
    for name in ("double", "sum", "even", "app", "var", "tree", "leaf", "node", "id", "fib", "xs", "ih", "acc"):
        assert name not in session.state.signature


def test_the_modules_of_types_leave_their_laws_to_be_proved(sources):
    types = [name.removesuffix("_laws") for name in sources if name.endswith("_laws")]
    session = Session()
    assert session.run("import " + " ".join(types) + ";")[-1].ok
    theorems = {it.name for it in session.state.signature if it.role is Role.THEOREM}
    assert theorems == {"eq_subst", "eq_sym", "eq_trans", "eq_cong"}


def test_the_reference_is_up_to_date(session):
    generator = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "generate_library.py"))
    assert generator["PAGE"].read_text("utf-8") == generator["page"](session), "run `python docs/generate_library.py`"
