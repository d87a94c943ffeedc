"""Counts the words of proofs in the library and of their Rocq versions in words/."""

from __future__ import annotations

import re
from pathlib import Path

HERE = Path(__file__).resolve().parent
COMPARED = {
    "determinism": ("imperative", ["runs_deterministic"]),
    "preservation": ("simply_typed", ["simple_preservation"]),
    "preservation with its lemmas": (
        "simply_typed",
        ["simple_weakening", "sextend_twice", "sextend_swap", "simple_substitution", "simple_preservation"],
    ),
}


def words(text: str) -> int:
    """Names, keywords and numbers. Punctuation and comments do not count."""
    return len(re.findall(r"[\w']+", re.sub("//.*", "", text)))


def counts(path: Path, pattern: str, names: list[str]) -> tuple[int, int]:
    """Of the proofs alone, and of the theorems from their first word to their last."""
    text = path.read_text("utf-8")
    found = [re.findall(pattern.format(name), text, re.DOTALL)[0] for name in names]
    return sum(words(proof) for _, proof in found), sum(words(whole) for whole, _ in found)


def rows() -> list[list[str]]:
    table = []
    for work, (module, names) in COMPARED.items():
        ours = counts(HERE.parent / "stdlib" / f"{module}.cac", r"(theorem {} .*?;(.*?)qed)", names)
        rocq = counts(HERE / "words" / f"{module}.v", r"(Theorem {} .*?Proof(.*?)Qed)", names)
        table.append([work, *[f"{a} / {b} = ×{a / b:.2f}" for a, b in zip(ours, rocq, strict=True)]])
    return table


if __name__ == "__main__":
    for row in rows():
        print("| " + " | ".join(row) + " |")
