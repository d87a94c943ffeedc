"""Where each tactic is implemented. A module is imported when one of its tactics is first used."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module

from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.engine.step import Step

Implementation = Callable[[Step, Tactic], None]

# Each module has a function for each of its words, named like the word.
_WORDS = {
    "logic.basics": "revert clear exact refine assumption have admit",
    "logic.application": "apply constructor split left right exists",
    "logic.forward": "specialize exfalso contradiction",
    "logic.conversion": "simpl unfold",
    "equality.equality": "reflexivity symmetry discriminate injection",
    "equality.rewriting": "rewrite",
    "equality.arguments": "f_equal",
    "equality.substitution": "subst remember",
    "elimination.patterns": "intro",
    "elimination.induction": "induction cases inversion",
    "decision.auto": "auto",
    "decision.congruence": "congruence",
    "decision.eauto": "eauto",
    "decision.lia": "lia",
    "decision.ring": "ring",
}
_MODULES = {word: module for module, words in _WORDS.items() for word in words.split()}
_FUNCTIONS = {"apply": "apply_"}


@cache
def implementation(word: str) -> Implementation:
    module = import_module(f"cacrepl.tactics.{_MODULES[word]}")
    function: Implementation = getattr(module, _FUNCTIONS.get(word, word))
    return function
