"""A recalled module behaves as a checked one."""

import itertools

import pytest

from cacrepl import Session
from cacrepl.elaboration.cases.helpers import written_symbols
from cacrepl.kernel.signature import Declaration, Role
from cacrepl.session.cache import modules as slots
from cacrepl.session.cache.folder import Folder
from cacrepl.session.files.library import module_names

BASE = """
inductive N : * | Z : N | S : N -> N; numerals Z S;
inductive L (A : *) : * | E : L A | C : A -> L A -> L A;
inductive P {A B : *} : * | two : A -> B -> @P A B; pairs two;
inductive Same {A : *} (x : A) : A -> * | same : Same x x;
symbol add : N -> N -> N | add 0 y --> y | add (S x) y --> S (add x y);
infixl 60 "+" := add;
symbol open : N -> N;
/// Twice as much.
abbreviation twice (n : N) := n + n;
def large := 100000000000000000000000000;
theorem unit (n : N) : Same (0 + n) n; set width 60; exact same n; qed;
variable v : N;
"""


def test_the_whole_library_is_stored_and_comes_back_the_same(checked, monkeypatch):
    """It fails if a theory holds a class that `records` does not list. The tests after it find the cache full."""

    def answers(session):
        found, seen = [], set()
        for name in module_names():
            assert session.run(f"reset; import {name};")[-1].ok
            for it in written_symbols(session.state.signature):
                if it not in seen:
                    seen.add(it)
                    found.append((it.name, it.type, it.body, it.doc))
                    sample = f"print {it.name};" * (len(seen) % 5 == 0)  # writing out every proof would be slow
                    questions = sample if it.role is Role.THEOREM else f"print {it.name}; explain {it.name};"
                    found += [result.to_json() for result in session.run(questions, keep_going=True)]
        return found

    monkeypatch.setattr(slots, "code_is_unchanged", lambda: True)
    with monkeypatch.context() as patch:
        patch.setattr(Folder, "read", lambda *_: b"")
        expected = answers(Session())
    assert sorted(checked) == module_names()
    checked.clear()
    assert answers(Session()) == expected
    assert checked == [] and len(expected) > 800


def test_a_proof_is_decoded_only_when_it_is_read(write):
    write(base=BASE)
    Session().run("import base;")
    session = Session()
    session.run("import base; check unit;")
    theorem = session.state.signature["unit"]
    with pytest.raises(AttributeError):
        Declaration.body.__get__(theorem)
    assert "same" in session.run("print unit;")[-1].output
    assert Declaration.body.__get__(theorem) is theorem.body


def test_later_rules_are_judged_against_the_stored_evidence(write, same):
    write(base=BASE)
    text = """import base; rule add x 0 --> x; rule add x (S y) --> S (add x y); explain add;
        rule add x y --> add y x; rule add 0 0 --> 1; rule open x --> twice x; eval open large; print twice; (1, 2);"""
    assert same(text) == ["termination", "confluence"]


@pytest.mark.parametrize("order", ["left right", "right left", "base right left", "left other", "other left"])
def test_a_diamond_shares_its_base(write, same, order):
    write(
        base=BASE,
        left='import base; rule open 0 --> 1; infixr 50 "+" := add; rule add x 0 --> x;',
        right="import base; rule open (S x) --> x; rule add x (S y) --> S (add x y);",
        other="import base; rule open 0 --> 2;",
    )
    refused = same(f"import {order}; explain add; explain open; eval open 0; check fun x : N => x + (x + x);")
    assert refused[:1] == (["confluence"] if "other" in order else [])


def test_aliases_and_hiding(write, same):
    write(
        base=BASE,
        middle="import base as B; def one := B.S B.Z; def p (n : B.N) := match n with | B.Z => one | _ => n end;",
    )
    for imports in "base as M; import base", "middle; import base", "base hiding add; import middle as M":
        assert same(f"import {imports}; signature; print unit; explain add;")[:1] in ([], ["scope"])


def test_every_kind_of_evidence_and_notation(write, same):
    write(
        base=BASE,
        kinds="""import base;
        symbol minus : N -> N -> N | minus x 0 --> x | minus 0 y --> 0 | minus (S x) (S y) --> minus x y;
        symbol quot : N -> N -> N | quot 0 y --> 0 | quot (S x) y --> S (quot (minus x y) y);
        symbol mix : N -> N -> N | mix (mix x y) z --> mix x (mix y z);
        symbol over : (N -> N) -> N -> N | over f 0 --> 0 | over f (S x) --> f (over f (minus x 1));
        trust termination symbol loop : N -> N | loop x --> loop x;
        def half (n : N) : N := match n with | S (S k) => S (half k) | 1000 => 0 | _ => 0 end;
        notation "<<" x ">>" := half x;""",
    )
    questions = [
        f"explain {name}; print {name}; assumptions {name};" for name in ("quot", "mix", "over", "loop", "half")
    ]
    assert same("import kinds; eval << 9 >>; check half 2;" + "".join(questions)) == []


def test_strict_takes_nothing_from_a_lenient_run(write, same):
    write(base=BASE, lenient="import base; theorem t : Same 0 1; admit; qed;", user="import lenient;")
    assert same("import user;") == []
    assert same("import user;", again=["user", "lenient"], strict=True) == ["assumption"]
    assert same("import base; theorem u : Same 1 1 := unit 1; theorem w := unit (open 0);", strict=True)


def test_modules_stored_apart_share_the_helpers_of_match(write, checked):
    matching = """import base; axiom {0} : (l : L N) -> Same 0
        (match l with | E _ => 0 | C _ {1} _ => match {1} with | 500 => 1 | _ => 2 end end);"""
    write(base=BASE, f=matching.format("f", "x"), g=matching.format("g", "head"))
    for name in "fg":
        assert Session().run(f"import {name};")[-1].ok
    checked.clear()
    for order in itertools.permutations(["import f;", "import g;", matching.format("h", "own")]):
        results = Session().run("".join(order) + "check C _ f (C _ g (C _ h (E _)));")
        assert results[-1].ok, results[-1].output
    assert checked == []


def test_an_edit_is_seen_by_all_that_import_it(write, checked):
    write(a="inductive T : * | x : T | y : T; def v := x;", b="import a; def w := v;", c="import b; assert w == x;")
    Session().run("import c;")
    session = Session()
    assert session.run("import b; def own := w; eval own;")[-1].term == "x"
    write(a="inductive T : * | x : T | y : T; def v := y;")
    assert session.run("import b; eval own;")[-1].term == "y"
    checked.clear()
    assert Session().run("import c;")[-1].error.code == "assertion"
    assert checked == ["c"]
    write(b="import a; def w := x;")
    assert session.run("import c; eval own;")[-1].term == "x"


def test_a_new_file_may_change_what_an_import_means(write, same):
    write(user="import logic; def t := True;", a="", b="import a as M;")
    assert same("import user b;") == []
    write(logic="", **{"as": ""})
    assert same("import user;", again=["user"]) == ["scope"]
    assert same("import b;", again=["b"]) == ["import"]


def test_a_refused_module_is_checked_once_however_deep_it_lies(write, checked):
    write(m0="", **{f"m{n + 1}": f"import m{n};" for n in range(6)})
    Session().run("import m6;")
    write(m0="check nothing;")
    checked.clear()
    assert Session().run("import m6;")[-1].error.code == "scope"
    assert checked.count("m0") == 1


def test_a_module_that_expects_an_import_to_fail_is_never_stored(write, same):
    write(a="fail import later;")
    assert same("import a;", again=["a"]) == []


def test_a_file_that_was_run_keeps_its_variables_and_options_as_a_module(write):
    write(base=BASE)
    Session().run("import base;")
    session = Session(write=".")
    session.load("base.cac")
    assert session.run('import base; check v; save "saved.cac";')[-1].ok
    assert session.state.options.width == 60
    assert Session().load("saved.cac")[-1].ok


def test_deep_terms_and_long_histories(write, same):
    chain = "".join(f"def d{n + 1} := S d{n};" for n in range(100))
    write(base=BASE, long=f"import base; def d0 := 0; {chain} def deep (x : N) := {'add x (' * 2000}x{')' * 2000};")
    assert same("import long as M; eval M.deep M.d100;") == []
