"""How many columns a character takes on a terminal."""

from __future__ import annotations

from functools import cache

# Latin, Greek, the ellipsis, subscripts, letter-like symbols, arrows, operators and boxes. Nearly every answer has
# some, and `wcwidth` takes longer to import than a small file to check.
NARROW = (("\x20", "\x7e"), ("®", "ɏ"), ("Α", "ω"), ("…", "…"), ("₀", "₉"), ("℀", "⋿"), ("─", "□"), ("⟦", "⟿"))


@cache
def character_width(character: str) -> int:
    if any(first <= character <= last for first, last in NARROW) or character == "¬":
        return 1
    from wcwidth import wcwidth

    return max(wcwidth(character), 0)
