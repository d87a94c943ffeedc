"""The functions compute what their names say, and the statements mean what they should."""

import math
import operator
import random

import pytest

ARITHMETIC = {
    "{} + {}": operator.add,
    "{} * {}": operator.mul,
    "{} ^ {}": operator.pow,
    "{} - {}": lambda x, y: max(x - y, 0),
    "{} / {}": lambda x, y: x // y if y else 0,
    "{} % {}": lambda x, y: x % y if y else x,
    "gcd {} {}": math.gcd,
    "min {} {}": min,
    "max {} {}": max,
    "{} =? {}": operator.eq,
    "{} <=? {}": operator.le,
    "{} <? {}": operator.lt,
    "church_to_nat (church_plus (church_of_nat {}) (church_of_nat {}))": operator.add,
    "church_to_nat (church_mult (church_of_nat {}) (church_of_nat {}))": operator.mul,
    "church_to_nat (church_pow (church_of_nat {}) (church_of_nat {}))": operator.pow,
    "hardy (opow (ordinal_of_nat {}) (ordinal_of_nat {})) 0": operator.pow,
}
BOOLEAN = {
    "{} && {}": operator.and_,
    "{} || {}": operator.or_,
    "xorb {} {}": operator.xor,
    "negb (ite {} {} true)": lambda a, b: a and not b,
    "church_to_bool (church_and (church_of_bool {}) (church_of_bool {}))": operator.and_,
    "church_to_bool (church_or (church_of_bool {}) (church_not (church_of_bool {})))": lambda a, b: a or not b,
}


def written(value):
    return " :: ".join([*map(written, value), "nil"]) if isinstance(value, list) else str(value).lower()


def integer(value):
    return ("(isucc " if value > 0 else "(ipred ") * abs(value) + "izero" + ")" * abs(value)


def agree(run, template, function, values, spell=written):
    """Evaluates the template at every two values, in one command."""
    cases = [(x, y) for x in values for y in values]
    terms = " :: ".join(f"({template.format(spell(x), spell(y))})" for x, y in cases)
    run(f"assert {terms} :: nil == {' :: '.join(spell(function(x, y)) for x, y in cases)} :: nil;")


@pytest.mark.parametrize("template", ARITHMETIC)
def test_arithmetic_agrees_with_python(run, template):
    agree(run, template, ARITHMETIC[template], [0, 1, 2, 3, 4] if "pow" in template else [0, 1, 2, 6, 9])


@pytest.mark.parametrize("template", BOOLEAN)
def test_truth_tables(run, template):
    agree(run, template, BOOLEAN[template], [False, True])


@pytest.mark.parametrize(
    ("name", "function"), [("iplus", operator.add), ("iminus", operator.sub), ("imult", operator.mul)]
)
def test_integers_agree_with_python(run, name, function):
    agree(run, name + " {} {}", function, [-3, -1, 0, 2], integer)


def test_insertion_sort_sorts(run):
    numbers = random.Random(1).choices(range(20), k=30)
    assert run(f"eval insertion_sort leb ({written(numbers)});").term == written(sorted(numbers))
    run(f"check insertion_sort_sorted leb_orders_by ({written(numbers)}) : sorted le ({written(sorted(numbers))});")


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("fact 30", str(math.factorial(30))),
        ("2 ^ 200", str(2**200)),
        ("2 + 3 * 4 ^ 2 - 10 / 3 % 2", "49"),
        ("gcd 1071 462", "21"),
        ("rev (1 :: 2 :: nil ++ 3 :: nil)", "3 :: 2 :: 1 :: nil"),
        ("filter (ltb 2) (1 :: 5 :: 2 :: 3 :: nil)", "5 :: 3 :: nil"),
        ("foldr minus 1 (9 :: 5 :: nil)", "5"),
        ("foldl minus 9 (5 :: 1 :: nil)", "3"),
        ("option_default 0 (option_bind (option_map succ (some 1)) (fun x => some (x * x)))", "4"),
        ("uncurry minus (pair_swap (pair 1 5))", "4"),
        ("either_case succ pred (either_swap (either_map succ succ (inl 4)))", "4"),
        ("vec_to_list (vrev (vzip_with plus (vec_of_list (1 :: 2 :: nil)) (vreplicate 2 10)))", "12 :: 11 :: nil"),
        ("vhead (vtail (vmap succ (vappend (vcons 1 vnil) (vcons 2 vnil))))", "3"),
        ("fin_to_list (fin_add 3 (fin_add 5 fin_empty))", "3 :: 5 :: nil"),
        ("fin_contains (fin_add 3 (fin_add 5 fin_empty)) 4", "false"),
        (
            "trm_rename succ (tfun 0 (tvar 1 :: trm_throw (tvar 2) :: nil))",
            "tfun 0 (tvar 2 :: trm_throw (tvar 3) :: nil)",
        ),
        ("generic_plus (code_nary 2) plus mult 3 4", "19"),
        ("generic_zero (code_prod code_bool code_nat)", "pair false 0"),
        ("hardy omega 5", "10"),
        ("hardy (omult omega omega) 3", "24"),
        ("hardy epsilon_zero 1", "2"),
        ("church_to_nat (church_pred (church_of_nat 5))", "4"),
        ("church_to_bool (church_is_zero (church_of_nat 2))", "false"),
        ("church_to_list (church_append (church_cons 1 church_nil) (church_of_list (2 :: nil)))", "1 :: 2 :: nil"),
    ],
)
def test_values(run, term, value):
    run(f"assert {term} == {value};")


def test_well_founded_recursion_computes(run):
    run("""
        def halvings : nat -> nat := wf_fix wf_lt (fun _ => nat) (fun n =>
          nat_rec (fun n => ((m : nat) -> m < n -> nat) -> nat) (fun _ => 0)
            (fun k _ again => succ (again (k - k / 2) (le_succ (minus_le k (k / 2))))) n);
        assert halvings 9 == 4;
    """)


def test_a_dlist_takes_no_element_twice(run, refused):
    run("""
        def one : dlist nat (@neq nat) := dcons 1 dnil trivial;
        def two := dcons 0 one (conj (neq_sym (succ_neq_zero 0)) trivial);
        assert dlist_to_list two == 0 :: 1 :: nil;
        theorem not_again : ~ fresh 1 one := fun h => and_left h (refl 1);
    """)
    refused("check dcons 1 one (conj (succ_neq_zero 0) trivial);", "type")


def test_the_predicates_are_not_empty_of_meaning(run):
    run("""
        theorem unsorted : ~ sorted le (1 :: 0 :: nil);
          intro h; inversion h; intro r s; exact lt_zero_absurd r;
        qed;
        theorem repeated : ~ no_duplicates (1 :: 1 :: nil) := fun h => and_left h (or_inl (refl 1));
        theorem replaced : ~ permutation (1 :: nil) (0 :: nil) := fun h =>
          or_elim (permutation_member 1 h (or_inl (refl 1))) (succ_neq_zero 0) (fun f => f);
        theorem odd : ~ divides 2 3 := fun h => succ_neq_zero 0 (iff_backward (mod_eq_zero_iff 3 2) h);
    """)


def test_assuming_the_excluded_middle_proves_false(run):
    run("axiom excluded_middle : (A : *) -> A \\/ ~ A; check excluded_middle_absurd excluded_middle : False;")
    assert run("assumptions excluded_middle_absurd;").names == ()


def test_the_empty_vector_has_no_head(refused):
    refused("check vhead (@vnil nat);", "type")
