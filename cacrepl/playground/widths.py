"""The site ships this as `wcwidth`, since that package is not on npm and Pyodide has none."""

from unicodedata import category, east_asian_width


def wcwidth(character: str) -> int:
    """The columns that it takes in a font of fixed width."""
    if category(character) in ("Mn", "Me", "Cf", "Cc"):
        return 0
    return 2 if east_asian_width(character) in "WF" else 1
