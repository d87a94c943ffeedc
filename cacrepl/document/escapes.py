"""What `\\name` is completed to."""

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau"
_GREEK += " upsilon phi chi psi omega"
_SYMBOLS = {
    "λ": "lambda lam fun",
    "→": "to rightarrow ->",
    "←": "leftarrow gets <-",
    "↔": "iff leftrightarrow <->",
    "↪": "rewrites hookrightarrow",
    "⟶": "longrightarrow -->",
    "∀": "forall all",
    "∃": "exists",
    "≡": "equiv ==",
    "⋆": "star",
    "□": "box square",
    "⊥": "bot",
    "⊤": "top",
    "∧": "and wedge land",
    "∨": "or vee lor",
    "¬": "not neg lnot",
    "≠": "ne neq",
    "≤": "le leq",
    "≥": "ge geq",
    "≅": "cong",
    "≈": "approx",
    "×": "times",
    "·": "cdot",
    "∘": "circ comp",
    "⊕": "oplus",
    "⊗": "otimes",
    "∈": "in",
    "∉": "notin",
    "⊆": "subseteq",
    "∪": "cup",
    "∩": "cap",
    "∅": "emptyset",
    "ℕ": "nat",
    "ℤ": "int",
    "𝔹": "bool",
}

ESCAPES = {
    **{name: chr(ord("α") + index) for index, name in enumerate(_GREEK.split())},
    **{name.title(): chr(ord("Α") + index) for index, name in enumerate(_GREEK.split()) if name != "varsigma"},
    **{f"_{digit}": chr(ord("₀") + digit) for digit in range(10)},
    **{name: symbol for symbol, names in _SYMBOLS.items() for name in names.split()},
}
