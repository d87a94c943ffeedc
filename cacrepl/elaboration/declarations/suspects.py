"""Names in a left side that are read as symbols, where the writer probably meant something else."""

from __future__ import annotations

from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.elaboration.cases.rows import constructors_of
from cacrepl.kernel.refusal import Message, Refusal, Span
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Style, Term, head_name
from cacrepl.syntax.tree import Name

_ROLES = {
    Role.DEFINITION: "a definition",
    Role.THEOREM: "a theorem",
    Role.AXIOM: "an axiom",
    Role.INDUCTIVE: "a type",
}


class Suspect(NamedTuple):
    name: str
    fact: Message  # how it was read
    advice: Message
    span: Span
    deserves_warning: bool  # even if the rule is admitted
    family: str | None = None  # the type of a constructor that has all its arguments

    @property
    def warning(self) -> Message:
        return Message("{}; {}", self.fact, self.advice)

    def has_expected_family(self, refusal: Refusal) -> bool:
        """Then only the indices disagree, and the constructor was surely meant."""
        expected = [part for note in refusal.notes[:1] for part in note.parts if isinstance(part, Term)]
        return self.family is not None and any(head_name(type_) == self.family for type_ in expected)


def suspect(declarations: Declarations, name: Name, given: int, span: Span) -> Suspect | None:
    """For a symbol below the head, with `given` written arguments."""
    declaration, declared = declarations.signature[name.text], declarations[name.text]
    wanted = sum([name.explicit or style is not Style.IMPLICIT for style in declared.styles])
    rename = _rename(name)
    if declaration.role is Role.CONSTRUCTOR:
        if given < wanted:
            fact = Message("the constructor `{}` is given {} of its {} explicit arguments", name.text, given, wanted)
            form = Message("write `{}{}`", name.text, " _" * wanted)
            return Suspect(name.text, fact, form if given else Message("{}; or, {}", form, rename), span, True)
        fact = Message("`{}` is a constructor, not a pattern variable", name.text)
        is_bare = not (given or name.operator)
        return Suspect(name.text, fact, rename, span, False, declarations.target(name.text)) if is_bare else None
    if given or name.explicit or name.operator:
        return None
    what = _ROLES.get(declaration.role, "a function" if declared.variables else "a symbol")
    return no_variable(name, what, deserves_warning=_is_surprising(declarations, name.text))


def no_variable(name: Name, what: str, *, deserves_warning: bool) -> Suspect:
    fact = Message("`{}` is {}, not a pattern variable, so it matches only what it stands for", name.text, what)
    return Suspect(name.text, fact, _rename(name), name.span, deserves_warning)


def _rename(name: Name) -> Message:
    return Message("to match anything, rename it, say to `{}'`", name.text)


def _is_surprising(declarations: Declarations, name: str) -> bool:
    """A constant of a type declared with `symbol`, such as the unit of a group, is what such patterns are made of."""
    if declarations.is_predicate(name):
        return False
    is_of_inductive = constructors_of(declarations, declarations.target(name)) is not None
    return not declarations.signature.is_constant(name) or is_of_inductive or bool(declarations[name].variables)
