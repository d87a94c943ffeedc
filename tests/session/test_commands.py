import pytest


def test_definitions_abstract_over_the_variables_they_use_in_order(run):
    run("variable A B : *; variable a : A; variable b : B; def pick := b; axiom both : A -> B;")
    run("assert pick : (B : *) -> B -> B; assert both : (A B : *) -> A -> B;")


def test_a_kind_has_type_kind_and_cannot_be_named(run, refused):
    assert run("check * -> *;").type == "Kind"
    run("assert * -> * : Kind; assert * == *;")
    for definition in ("def K := * -> *;", "def K : Kind := *;", "def K (A : *) := A -> *;"):
        assert "kind" in refused(definition, "type").error.message
    refused("assert fun A : * => A : Kind;", "type")


def test_a_bare_name_keeps_its_implicit_arguments(run):
    result = run("def id {A : *} (x : A) := x; check id;")
    assert (result.term, result.type) == ("@id", "{A : *} -> A -> A")


def test_check_lists_goals_with_their_contexts(base, run, refused):
    output = run("check fun n : nat => cons nat n ?tail;").output
    assert "  n : nat\n?tail : list nat" in output
    refused("eval succ ?n;", "unsolved")


def test_term_and_type_are_in_ascii_whatever_the_output(run):
    result = run("check fun (A : *) (x : A) => x;")
    assert result.term.isascii() and result.type.isascii()


def test_whnf_stops_at_the_head(base, run):
    assert run("whnf (fun n : nat => cons nat n (nil nat)) (plus 1 1);").term == "cons nat (plus 1 1) (nil nat)"


def test_assert_tells_a_type_error_from_different_values(base, run, refused):
    assert run("assert plus 1 1 == 2;").output == ""
    refused("assert 1 == true;", "type")
    assert "the left side reduces to `2`" in refused("assert plus 1 1 == 3;", "assertion").output


def test_a_recursive_definition_is_pointed_to_cases(base, refused):
    assert "by cases" in refused("def loop (n : nat) : nat := loop n;", "scope").output


@pytest.mark.parametrize(
    "command", ["variable A : *;", "def A := nat;", "symbol A : *;", "inductive A : *;", "variable nat : *;"]
)
def test_a_name_is_a_symbol_or_a_variable_but_not_both(base, run, refused, command):
    run("variable A : *;")
    refused(command, "scope")


def test_several_names_take_effect_together_or_not_at_all(session, refused):
    refused("axiom A B A : *;", "scope")
    refused("variable A B A : *;", "scope")
    assert (len(session.state.signature), session.state.environment) == (0, ())


def test_a_needed_variable_is_cleared_only_with_its_user(session, run, refused):
    run("variable A : *; variable a : A;")
    refused("clear A;", "scope")
    refused("clear b;", "scope")
    run("clear A a;")
    assert session.state.environment == ()


@pytest.mark.parametrize("names", ["succ zero", "true succ", "zero plus", "nat list"])
def test_numerals_need_a_zero_and_its_successor(base, refused, names):
    refused(f"numerals {names};", "type")


def test_an_operator_needs_a_symbol(base, refused):
    refused('infixl 5 "+" := pluss;', "scope")
    refused('variable f : nat -> nat -> nat; infixl 5 "+" := f;', "scope")


def test_print_shows_documentation_rules_and_constructors(base, run):
    run("set unicode off;\n/// Doubles.\nsymbol twice : nat -> nat | twice n --> plus n n;")
    assert run("print twice;").output == "/// Doubles.\nsymbol twice : nat -> nat\n  | twice n --> plus n n;"
    assert run("print nat;").output == "inductive nat : *\n  | zero : nat\n  | succ : nat -> nat;"
    assert 'infixl 65 "+" := plus;' in run('infixl 65 "+" := plus; print plus;').output


def test_signature_and_context_list_in_order(run):
    run("symbol B : *; axiom a : B; variable y x : B;")
    assert run("signature;").output == "symbol B : *\naxiom a : B"
    assert run("context;").output == "y : B\nx : B"


def test_fail_changes_nothing_and_passes_on_syntax_errors(session, run, refused):
    assert "unknown name `x`" in run("fail check x;").output
    refused("fail axiom A : *;", "assertion")
    refused("fail check (;", "syntax")
    assert len(session.state.signature) == 0


def test_undo_counts_only_changes(session, run, refused):
    run("axiom A : *; axiom a : A; check a; fail check b; step (fun x : A => x) a; set system cc; undo;")
    assert [declaration.name for declaration in session.state.signature] == ["A"]
    refused("undo 2;", "scope")
    assert "A" in session.state.signature


def test_undo_gives_back_the_very_same_state(base, run):
    before = base.state
    run("def one := 1; reset; undo 2;")
    assert base.state is before


def test_reset_goes_to_before_the_whole_proof(session, run):
    run("axiom A : *; theorem t : A -> A; intro a; exact a; qed; def later := t; reset t;")
    assert session.state.proof is None
    assert session.transcript() == "axiom A : *;\n"


def test_reset_knows_variables(session, run, refused):
    run("axiom A : *; variable a : A; axiom B : *; reset a;")
    assert session.transcript() == "axiom A : *;\n"
    refused("reset a;", "scope")


@pytest.mark.parametrize(
    "command", ["def d := A;", "variable b : A;", "theorem u : A;", "import nat;", "symbol S : *;"]
)
def test_nothing_is_declared_inside_a_proof(run, refused, command):
    run("theorem t (A : *) (a : A) : A;")
    assert run("check a;").type == "A"
    refused(command, "tactic")


def test_an_open_proof_is_refused_at_the_end(session, run):
    assert session.finish() is None
    run("axiom A : *;\ntheorem t : A -> A;\nintro a;")
    result = session.finish()
    assert (result.error.code, result.line) == ("unsolved", 2)


@pytest.mark.parametrize("command", ["set colour on;", "set tree oak;", "set width wide;", "set timeout 0;"])
def test_set_refuses_what_it_does_not_know(refused, command):
    refused(command, "scope")


@pytest.mark.parametrize(
    "command",
    [
        "check fun (X : *) (x : X) => x;",
        "assert id == id;",
        "def d := id A;",
        "axiom p : (X : *) -> X;",
        "variable P : A -> *;",
        "symbol F : * -> *;",
        "rule f x --> id A x;",
    ],
)
def test_the_system_binds_every_command(run, refused, command):
    run("symbol A : *; symbol f : A -> A; def id (X : *) (x : X) := x; set system stlc;")
    refused(command, "system")


def test_quit_ends_the_run(session):
    results = session.run("quit; axiom A : *;", keep_going=True)
    assert [result.quit for result in results] == [True]


def test_the_signature_fits_the_width_with_its_comments(run):
    lines = run("import logic; signature;").output.splitlines()
    assert max(map(len, lines)) <= 80 and any(line.startswith("    ") and "// 2 rules" in line for line in lines)
