"""Declarations of any size, each for cacrepl and for Rocq."""

from __future__ import annotations

from proofs import Scripts

NAT = "inductive nat : * | zero : nat | succ : nat -> nat; numerals zero succ;\n"
_LETTERS = "abcde"


def definitions(count: int) -> Scripts:
    """Each uses the last."""
    ours = [f"def d{n + 1} (x : nat) : nat := succ (d{n} x);\n" for n in range(count)]
    rocq = [f"Definition d{n + 1} (x : nat) : nat := S (d{n} x).\n" for n in range(count)]
    return Scripts(NAT + "def d0 (x : nat) := x;\n" + "".join(ours), "Definition d0 (x : nat) := x.\n" + "".join(rocq))


def functions(count: int) -> Scripts:
    """Each is recursive, and uses the last."""
    ours = [
        _rules(f"f{n + 1}", "nat -> nat", [("0", f"f{n} 0"), ("(succ x)", f"succ (f{n + 1} x)")]) for n in range(count)
    ]
    rocq = [f"Fixpoint f{n + 1} n := match n with 0 => f{n} 0 | S x => S (f{n + 1} x) end.\n" for n in range(count)]
    return Scripts(NAT + "def f0 (x : nat) := x;\n" + "".join(ours), "Definition f0 (x : nat) := x.\n" + "".join(rocq))


def enumeration(count: int, by_cases: bool = False) -> Scripts:
    """The type, and a function with a case for each constructor."""
    names = [f"c{n}" for n in range(count)]
    cases = list(zip(names, [*names[1:], names[0]], strict=True))
    ours = "inductive enum : * " + " ".join([f"| {name} : enum" for name in names]) + ";\n"
    rocq = "Inductive enum := " + " | ".join(names) + ".\n"
    return Scripts(
        ours + _function("next", "enum -> enum", cases, by_cases), rocq + _match("next (e : enum)", "e", cases)
    )


def table(count: int, by_cases: bool = False) -> Scripts:
    """A function with a case for each numeral below `count`, and one for the rest."""
    cases = [(str(n), str(7 * n % 101)) for n in range(count)]
    rest = "_" if by_cases else f"(succ^{count} x)"
    ours = _function("entry", "nat -> nat", [*cases, (rest, "0")], by_cases)
    return Scripts(NAT + ours, _match("entry (n : nat)", "n", [*cases, ("_", "0")]))


def deep_patterns(depth: int, by_cases: bool = False) -> Scripts:
    """Five recursive cases, each so many symbols deep."""

    def nested(levels: int) -> str:
        return "(a " * levels + "x" + ")" * levels

    cases = [(f"({letter} {nested(depth)})", f"peel {nested(depth - 1)}") for letter in _LETTERS]
    ours = "inductive word : * | stop : word " + " ".join([f"| {it} : word -> word" for it in _LETTERS]) + ";\n"
    ours += _function("peel", "word -> word", cases + [("_", "stop")] * by_cases, by_cases)
    rocq = "Inductive word := stop " + " ".join([f"| {it} (w : word)" for it in _LETTERS]) + ".\n"
    named = [(f"{letter} (a ({nested(depth - 1)} as y))", "peel y") for letter in _LETTERS]
    return Scripts(ours, rocq + _match("peel (w : word)", "w", [*named, ("_", "stop")], "Fixpoint"))


def _function(name: str, type_: str, cases: list[tuple[str, str]], by_cases: bool) -> str:
    if not by_cases:
        return _rules(name, type_, cases)
    return f"def {name} : {type_}" + "".join([f"\n  | {left} => {right}" for left, right in cases]) + ";\n"


def _rules(name: str, type_: str, cases: list[tuple[str, str]]) -> str:
    return f"symbol {name} : {type_}" + "".join([f"\n  | {name} {left} --> {right}" for left, right in cases]) + ";\n"


def _match(heading: str, subject: str, cases: list[tuple[str, str]], word: str = "Definition") -> str:
    arms = "".join([f"\n  | {left} => {right}" for left, right in cases])
    return f"{word} {heading} := match {subject} with{arms}\n  end.\n"
