"""Proof scripts of any size, each for cacrepl and for Rocq."""

from __future__ import annotations

from typing import NamedTuple


class Scripts(NamedTuple):
    ours: str
    rocq: str


def determinism(rules: int) -> Scripts:
    """A big-step relation with one rule for each operator, where each case inverts the second derivation."""
    numbers = range(1, rules)
    ours = [
        "import nat;",
        "inductive term : * | literal : nat -> term",
        *[f"  | op{n} : term -> term -> term" for n in numbers],
        "; inductive evaluates : term -> nat -> * | by_literal : forall n, evaluates (literal n) n",
        *[f"  | by{n} : forall a b x y, {_PREMISES} -> evaluates (op{n} a b) (x + y)" for n in numbers],
        "; theorem determinism (t : term) (v : nat) (h : evaluates t v) : forall w (k : evaluates t w), v = w;",
        "  induction h;",
        "  intro n w k; inversion k; reflexivity;",
        *[f"  intro a b x y p ih q ih' w k; inversion k; intro x' y' p' q'; {_REWRITES}" for _ in numbers],
        "qed;",
    ]
    rocq = [
        "Inductive term := literal (n : nat)",
        *[f"  | op{n} (a b : term)" for n in numbers],
        ". Inductive evaluates : term -> nat -> Prop := by_literal : forall n, evaluates (literal n) n",
        *[f"  | by{n} : forall a b x y, {_PREMISES} -> evaluates (op{n} a b) (x + y)" for n in numbers],
        ". Theorem determinism t v (h : evaluates t v) : forall w, evaluates t w -> v = w.",
        "  induction h.",
        "  intros w k. inversion k. reflexivity.",
        *["  intros w k. inversion k. rewrite (IHh1 _ H1). rewrite (IHh2 _ H3). reflexivity." for _ in numbers],
        "Qed.",
    ]
    return _joined(ours, rocq)


_PREMISES = "evaluates a x -> evaluates b y"
_REWRITES = "rewrite ih _ p'; rewrite ih' _ q'; reflexivity;"


def hypotheses(count: int) -> Scripts:
    """A goal with that many hypotheses, of which a fixed number of steps use a few."""
    premises = " -> ".join([f"P {n % 7} x{n}" for n in range(count)])
    variables = " ".join([f"x{n}" for n in range(count)])
    names = " ".join([f"h{n}" for n in range(count)])
    statement = (
        f"(P : nat -> nat -> SORT) : forall {variables} : nat, {premises} -> forall b : bool, P 0 x0 /\\ x1 = x1"
    )
    steps = [f"intro {variables} {names} b", "cases b", *["split", "assumption", "reflexivity"] * 2]
    ours = ["import nat;", f"theorem wide {statement};".replace("SORT", "*"), *[f"{it};" for it in steps], "qed;"]
    translated = [f"{it}.".replace("intro", "intros").replace("cases", "destruct") for it in steps]
    return _joined(ours, [f"Theorem wide {statement}.".replace("SORT", "Prop"), *translated, "Qed."])


def cases(count: int) -> Scripts:
    """A proof with that many cases, over two enumerations of the square root's size, one tactic at a time."""
    side = round(count**0.5)
    constructors = [f"c{n}" for n in range(side)]
    statement = "every (a b : enum) : a = a /\\ b = b"
    ours = [
        "import eq; inductive enum : * " + " ".join([f"| {it} : enum" for it in constructors]) + ";",
        f"theorem {statement}; cases a <;> cases b;",
        *["split; reflexivity; reflexivity;"] * side**2,
        "qed;",
    ]
    rocq = [
        "Inductive enum := " + " | ".join(constructors) + ".",
        f"Theorem {statement}. destruct a; destruct b.",
        *["split. reflexivity. reflexivity."] * side**2,
        "Qed.",
    ]
    return _joined(ours, rocq)


def numerals(size: int) -> Scripts:
    """`simpl` where a large numeral stands beside a variable."""
    statement = f"(n : nat) : n * {size} = {size} * n"
    return _joined(["import nat;", f"theorem t {statement}; simpl; abort;"], [f"Theorem t {statement}. simpl. Abort."])


def _joined(ours: list[str], rocq: list[str]) -> Scripts:
    return Scripts("\n".join(ours) + "\n", "\n".join(rocq) + "\n")
