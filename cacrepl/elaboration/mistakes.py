"""What the elaborator says when it refuses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice

from cacrepl.elaboration.eta import eta_hint
from cacrepl.elaboration.holes import Guard, Holes, Meta, holes_in
from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import KIND, STAR, App, Pi, Style, Sym, Term, apply, head_name, is_kind, spine
from cacrepl.syntax.advice.habits import FOREIGN_ARGUMENTS, FOREIGN_WORDS, IF_FORM, command_hint
from cacrepl.syntax.tree import Expr, Name
from cacrepl.syntax.words import COMMAND_WORDS, PROOF_ONLY_WORDS, TACTIC_WORDS

_GLANCE_STEPS = 60
_GLANCE_SIZE = 200

_FOREIGN_SORTS = ("Type", "Prop", "Set", "Sort", "TYPE")


class UnknownName(Refusal):
    def __init__(self, name: str, span: Span | None, known: Iterable[str]) -> None:
        super().__init__(Code.SCOPE, Message("unknown name `{}`", name), hint=_name_hint(name, known), span=span)
        self.name = name


def _name_hint(name: str, known: Iterable[str]) -> Message | str | None:
    from difflib import get_close_matches

    if name in _FOREIGN_SORTS:
        return "the sort of types and propositions is written `*`, and its own type is `Kind`"
    if name in ("if", "then", "else"):
        return IF_FORM
    if habit := FOREIGN_WORDS.get(name) or FOREIGN_ARGUMENTS.get(name) or command_hint(name):
        return habit
    if name in PROOF_ONLY_WORDS:
        return Message("`{}` is a tactic only at the start of a command, while a proof is open", name)
    if name == "exists":
        return "`exists x : A, P` needs `import logic;`, and the tactic `exists` starts a command"
    if name in COMMAND_WORDS or name in TACTIC_WORDS:
        return Message("`{}` starts a command: is the `;` before it missing?", name)
    names = [other for other in dict.fromkeys(known) if other != "_"]
    close = [other for other in names if other.lower() == name.lower()] or get_close_matches(name, names, 3, 0.7)
    if not close:
        return None
    return Message("did you mean {}?", Message.join(" or ", [Message("`{}`", other) for other in close]))


def readable(holes: Holes, term: Term) -> Term:
    """`term` to be shown: an open hole is just `_` or `?goal`, without the variables it may use."""

    def visit(part: Term, _depth: int) -> Term | None:
        if not part.holes:
            return part
        head, args = spine(part)
        if not isinstance(head, Meta):
            return None
        rest = [transform(arg, visit) for arg in args[head.raised :]]
        return apply(rest[0], rest[1:]) if type(head) is Guard else apply(head, rest)

    return transform(holes.resolve(term), visit)


def glance(signature: Signature, term: Term) -> Term:
    """The normal form if it is small and near, otherwise `term`: a message must not start a long computation."""
    from cacrepl.kernel.stepper import contract, redexes

    current = term
    for _ in range(_GLANCE_STEPS):
        if next(islice(subterms(current), _GLANCE_SIZE, None), None) is not None:
            break
        redex = next(iter(redexes(signature, current)), None)
        if redex is None:
            return current
        current = contract(current, redex)
    return term


def comparison(unifier: Unifier, found: Term, expected: Term) -> list[Message]:
    notes = []
    for label, term in (("expected:", expected), ("found:   ", found)):
        shown = readable(unifier, term)
        notes.append(Message("{} {}", label, shown))
        normal = shown if term.holes and unifier.resolve(term).holes else glance(unifier.signature, shown)
        if normal != shown:
            notes.append(Message("  that is {}", normal))
    return notes + _hidden_difference(unifier, unifier.resolve(found), unifier.resolve(expected))


def _hidden_difference(unifier: Unifier, found: Term, expected: Term) -> list[Message]:
    """Two types may print alike, where they first differ in an implicit argument."""
    (head, args), (other_head, other_args) = spine(found), spine(expected)
    if type(head) is not Sym or head != other_head or type(found) is not App:
        return []
    binder = unifier.signature[head.name].type
    for given, wanted in zip(args, other_args, strict=False):
        if type(binder) is not Pi:
            break
        if given != wanted and not isinstance(wanted, Meta) and not isinstance(given, Meta):
            if binder.style is not Style.IMPLICIT:
                return _hidden_difference(unifier, given, wanted)
            shown = readable(unifier, given), readable(unifier, wanted)
            return [Message("the implicit argument `{}` of `{}` is `{}`, not `{}`", binder.name, head.name, *shown)]
        binder = binder.body
    return []


def mismatch(unifier: Unifier, term: Term | None, found: Term, expected: Term, span: Span | None) -> Refusal:
    notes = comparison(unifier, found, expected)
    if term is None:
        by_eta = eta_hint(unifier.signature, unifier.resolve(found), unifier.resolve(expected))
        return Refusal(Code.TYPE, "these two do not match", notes=notes, hint=by_eta, span=span)
    message = Message("`{}` does not have the expected type", readable(unifier, term))
    found, expected = unifier.resolve(found), unifier.resolve(expected)
    hint = _mismatch_hint(found, expected) or eta_hint(unifier.signature, found, expected)
    return Refusal(Code.TYPE, message, notes=notes, hint=hint, span=span)


def _mismatch_hint(found: Term, expected: Term) -> str | None:
    if found is KIND:
        return "this is a kind, and a kind is never an argument or a value: `*` does not have type `*`"
    if isinstance(spine(expected)[0], Meta):
        if is_kind(found):
            return "a term is expected here, not a type: an implicit argument is left out, or given after `@name`"
        return "the expected type would have to contain itself, or a variable that is bound later"
    if found is STAR:
        return "this is a type, where a term is expected"
    if expected is STAR and not is_kind(found):
        return "this is a term, where a type is expected: a type argument may be missing before it"
    if type(found) is Pi and type(expected) is not Pi:
        return "an argument may be missing, or the parentheses around an application: `f (g x)`"
    return None


def undecided(unifier: Unifier, found: Term, expected: Term, span: Span | None) -> Refusal:
    sides = unifier.resolve(found), unifier.resolve(expected)
    holes = [hole for hole in holes_in(*sides) if type(hole) is not Guard]
    named = {hole: _named(hole) for hole in holes if hole.origin.parameter}
    notes = comparison(unifier, *[_with_names(side, named) for side in sides])
    for side in sides:
        if side.holes and (name := head_name(side)) and unifier.signature.rules(name):
            notes.append(Message("`{}` computes by rules, so its result does not tell its arguments", name))
    culprit = next(iter(named or holes), None)
    if culprit is None:
        subject, hint = Message("the `_`"), None
    else:
        subject, hint = culprit.origin.subject, culprit.origin.hint
    return Refusal(
        Code.UNSOLVED,
        Message("cannot infer {} so that these two match", subject),
        notes=notes,
        hint=hint or "write the missing arguments; `@name` takes the implicit ones too",
        span=span,
    )


def _named(hole: Meta) -> Meta:
    return Meta(f"?{hole.origin.parameter}", hole.type, hole.origin, hole.horizon, hole.raised)


def _with_names(term: Term, named: dict[Meta, Meta]) -> Term:
    return transform(term, lambda part, _depth: named.get(part) if isinstance(part, Meta) else None)


def unsolved(unifier: Unifier, hole: Meta) -> Refusal:
    origin = hole.origin
    hole_type = readable(unifier, hole.type)
    notes = [] if origin.any_sort or hole.raised or hole_type.holes else [Message("its type is {}", hole_type)]
    return Refusal(
        Code.UNSOLVED, Message("cannot infer {}", origin.subject), notes=notes, hint=origin.hint, span=origin.span
    )


class NotAFunction(Refusal):
    def __init__(self, unifier: Unifier, function: Term, function_type: Term, argument: Expr) -> None:
        shown = readable(unifier, function)
        habit = FOREIGN_ARGUMENTS.get(argument.text) if type(argument) is Name else None
        super().__init__(
            Code.TYPE,
            Message("`{}` is not a function, so it cannot take this argument", shown),
            notes=[Message("its type is {}", readable(unifier, function_type))],
            hint=habit or ("there may be too many arguments, or parentheses missing" if spine(shown)[1] else None),
            span=argument.span,
        )
        self.is_foreign = habit is not None


def no_argument(name: str, expected: Term, span: Span) -> Refusal:
    return Refusal(
        Code.TYPE,
        Message("there is no argument for `{}` to name: a function is not expected here", name),
        notes=[Message("expected: {}", expected)],
        span=span,
    )
