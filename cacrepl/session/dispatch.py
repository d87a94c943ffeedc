"""Finds the handler of a command, and enforces what holds for all commands of a kind."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from cacrepl.elaboration.cases.helpers import MissingHelper
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.terms import Sym, Term
from cacrepl.session.context import Context, Reply
from cacrepl.session.state import State
from cacrepl.syntax.commands import Command, Query, Tactic

_WORDS = {
    "declarations.definitions": "axiom def theorem variable clear",
    "declarations.notations": "infixl infixr infix prefix numerals lists pairs binder notation",
    "declarations.abbreviations": "abbreviation",
    "declarations.theory": "symbol inductive rule recursor explain assumptions",
    "questions.completion": "complete",
    "imports": "import",
    "wrappers": "trust fail",
    "questions.queries": "check eval whnf assert",
    "questions.listings": "print signature context",
    "questions.derivations": "derive why steps step graph classify",
    "questions.search": "search",
    "proofs": "tactic term_in_proof goals qed abort",
    "control": "undo reset quit",
    "settings": "set",
    "files": "save export",
    "help": "help",
}
_MODULES = {word: module for module, words in _WORDS.items() for word in words.split()}
_FUNCTIONS = {
    "def": "def_",
    "import": "import_",
    "assert": "assert_",
    "symbol": "block",
    "inductive": "block",
    **dict.fromkeys(["infixl", "infixr", "infix", "prefix"], "operator"),
}
_ADMITTING = frozenset({"symbol", "inductive", "rule", "recursor", "def"})
_DECLARING = _ADMITTING | {"axiom", "theorem", "variable", "clear", "import", "abbreviation"}


def dispatch(context: Context, command: Command) -> Reply:
    word = "tactic" if isinstance(command, Tactic) else command.word
    proof = context.state.proof
    if proof is not None and word in _DECLARING:
        raise Refusal(
            Code.TACTIC,
            Message("`{}` cannot be used while the proof of `{}` is open", word, proof.name),
            hint="finish the proof with `qed;`, or give it up with `abort;`",
        )
    if proof is not None and isinstance(command, Query) and command.term.span.start == command.span.start:
        word = "term_in_proof"
    while True:
        try:
            return _run(context, word, command)
        except MissingHelper as missing:
            from cacrepl.session.helpers import with_helper

            context = replace(context, state=with_helper(context.state, missing, context.trusted))


def _run(context: Context, word: str, command: Command) -> Reply:
    try:
        reply = _handler(word)(context, command)
    except Refusal as refusal:
        refusal.signature = refusal.signature or context.state.signature  # with helpers that the session will not keep
        raise
    if word in _ADMITTING and reply.state is not None:
        _vet_additions(context, reply.state)
    return reply


@cache
def _handler(word: str) -> Callable[[Context, Any], Reply]:
    module = import_module(f"cacrepl.session.commands.{_MODULES[word]}")
    handler: Callable[[Context, Any], Reply] = getattr(module, _FUNCTIONS.get(word, word))
    return handler


def _vet_additions(context: Context, state: State) -> None:
    """New symbols may not be hidden by a variable, and they and the new rules must lie in the chosen system."""
    before, after = context.state.signature, state.signature
    variables = {variable.name for variable in state.environment}
    terms: list[Term] = []
    for name in state.theory.latest:
        if name not in before:
            if name in variables:
                raise taken_by_variable(name)
            require_no_notation(context.state, name)
            terms.append(Sym(name))
        terms += [rule.rhs for rule in after.rules(name)[len(before.rules(name)) :]]
    try:
        state.require_system(*terms)
    except Refusal as refusal:
        refusal.signature = after
        raise


def require_no_notation(state: State, name: str) -> None:
    """Refuses to declare a name that would be read as something else."""
    if name in state.notation.abbreviations:
        hint = Message("choose another name, or go back to before it with `reset {};`", name)
        raise Refusal(Code.SCOPE, Message("`{}` is already an abbreviation", name), hint=hint)
    for form in state.notation.by_first_word.get(name, ()):
        if not form.has_left:
            message = Message("`{}` starts the notation `{}`", name, form.shape)
            raise Refusal(Code.SCOPE, message, hint="choose another name")


def taken_by_variable(name: str) -> Refusal:
    return Refusal(
        Code.SCOPE,
        Message("`{}` is already a variable", name),
        hint=Message("choose another name, or remove the variable with `clear {};`", name),
    )
