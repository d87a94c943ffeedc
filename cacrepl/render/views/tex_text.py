"""Printed terms as LaTeX mathematics, in plain ASCII that pdflatex sets with its standard fonts."""

from __future__ import annotations

import re
import unicodedata

from cacrepl.render.wrapping import JOINT
from cacrepl.render.writing.tasks import MARK_END, MARK_START


def _commands(characters: str, names: str) -> dict[str, str]:
    return {character: f"\\{name}" for character, name in zip(characters, names.split(), strict=True)}


_MATH = {
    **_commands(
        "αβγδεϵζηθϑικλμµν",
        "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu",
    ),
    **_commands("ξπϖρϱσςτυφϕχψω", "xi pi varpi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega"),
    **_commands("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **_commands("→←↔⇒⇐⇔", "to leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow"),
    **_commands(
        "⟶⟵⟷⟹",
        "longrightarrow longleftarrow longleftrightarrow Longrightarrow",
    ),
    **_commands("↦↑↓↠↝⊸", "mapsto uparrow downarrow twoheadrightarrow rightsquigarrow multimap"),
    **_commands("⊢⊣⊨⊥⊤□◇⋆∀∃¬∧∨", "vdash dashv models bot top square Diamond star forall exists neg wedge vee"),
    **_commands("≡≢≠≈≃≅∼≤≥≪≫≺≻≼≽", "equiv not\\equiv neq approx simeq cong sim leq geq ll gg prec succ preceq succeq"),
    **_commands(
        "∈∉∋⊂⊃⊆⊇⊏⊑⊒∪∩⊔⊓⊎",
        "in notin ni subset supset subseteq supseteq sqsubset sqsubseteq sqsupseteq cup cap sqcup sqcap uplus",
    ),
    **_commands(
        "×÷±∓·⋅∘•∙∗⊕⊖⊗⊙∖", "times div pm mp cdot cdot circ bullet bullet ast oplus ominus otimes odot setminus"
    ),
    **_commands(
        "∣∤∥◁▷⋈†∅∞∂∇√ℵℓ…⋯",
        "mid nmid parallel lhd rhd bowtie dagger emptyset infty partial nabla surd aleph ell ldots cdots",
    ),
    **_commands(
        "♠♣♡♢♯♭⟨⟩∑∏✓✗", "spadesuit clubsuit heartsuit diamondsuit sharp flat langle rangle Sigma Pi checkmark times"
    ),
    **_commands("#$%&{}_\\~", "# $ % & { } _ backslash sim"),
    "^": r"\mbox{\textasciicircum}",
    "`": r"\mbox{\textasciigrave}",
    '"': "''",
    "'": "{}'",
    "⟦": r"[\![",
    "⟧": r"]\!]",
    "‖": r"\|",
    **_commands("⇓⇑⌊⌋⌈⌉", "Downarrow Uparrow lfloor rfloor lceil rceil"),
    "−": "-",
    "∷": "::",
    "∸": r"\dot{-}",
    "⧺": r"+\!\!+",
}
_LETTERS = _commands("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i")
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
_ALPHABETS = {"DOUBLE-STRUCK CAPITAL": "mathbb", "SCRIPT CAPITAL": "mathcal", "FRAKTUR": "mathfrak", "BOLD": "mathbf"}
_WORDS = re.compile(r"λ|[^\W\d][\w']*|\d+|  +|⟶\*|.", re.DOTALL)


def mathematics(text: str) -> str:
    """Spaces are kept as printed, and a marked stretch goes in `\\redex`."""
    parts = []
    for word in _WORDS.findall(text.replace(JOINT, " ")):
        if word.isspace():
            parts.append(r"\ " if len(word) == 1 else r"\quad ")
        elif word in (MARK_START, MARK_END):
            parts.append(r"\redex{" if word == MARK_START else "}")
        elif word == "⟶*":
            parts.append(r"{\longrightarrow}^{*}")
        elif word.isdecimal() and word.isascii():
            parts.append(word)
        else:
            parts.append(_name(word))
    return f"${''.join(parts)}$" if parts else ""


def prose(text: str) -> str:
    """A sentence, with code between backticks."""
    parts = []
    for number, part in enumerate(text.replace(JOINT, " ").split("`")):
        if number % 2:
            parts.append(mathematics(part))
        else:
            parts += [c if re.match(r"[a-zA-Z0-9 ,.;:()\[\]]", c) else f"${_character(c)}$" for c in part]
    return "".join(parts)


def _name(word: str) -> str:
    parts = []
    for run in re.findall(r"[a-zA-Z0-9]+|.", word):
        parts.append(
            (run if len(word) == 1 else f"\\mathit{{{run}}}") if run.isascii() and run.isalnum() else _character(run)
        )
    return "".join(parts)


def _character(character: str) -> str:
    """Braces make it an ordinary symbol, so that only the printed spaces stand around it."""
    if character in _MATH:
        return f"{{{_MATH[character]}}}"
    if character.isascii() and character.isprintable():
        return character if character.isalnum() or character in "()" else f"{{{character}}}"
    if character in _LETTERS:
        return f"\\textit{{{_LETTERS[character]}}}"
    base, *accents = list(unicodedata.normalize("NFD", character))
    if accents and base.isascii() and base.isalpha() and all(accent in _ACCENTS for accent in accents):
        for accent in accents:
            base = f"\\{_ACCENTS[accent]}{{{base}}}"
        return f"\\textit{{{base}}}"
    if accents == ["\u0338"] and (base in _MATH or base in "=<>"):
        return f"{{\\not{_MATH.get(base, base)}}}"
    if accents == ["\u0301"] and base in _MATH:
        return f"\\acute{_character(base)}"
    ordinary, name = unicodedata.normalize("NFKC", character), unicodedata.name(character, "")
    if len(ordinary) == 1 and ordinary != character:
        shape = unicodedata.decomposition(character)
        if shape.startswith(("<sub>", "<super>")):
            return f"{{}}{'_' if shape.startswith('<sub>') else '^'}{{{_character(ordinary)}}}"
        for words, alphabet in _ALPHABETS.items():
            if words in name and ordinary.isascii():
                return f"\\{alphabet}{{{ordinary}}}"
    return f"\\codepoint{{{ord(character):04X}}}"
