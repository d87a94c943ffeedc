"""What a sized type says, in a student's words and as a formula."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.admission.inductives import anatomy
from cacrepl.admission.survey import Survey
from cacrepl.admission.termination.sizes.arithmetic import Bound, Size
from cacrepl.admission.termination.sizes.marks import Sized, marks_in, remarked, symbol_and_size
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import open_binders
from cacrepl.kernel.terms import KIND, Style, Term, Var, spine

_LETTERS = "ijkmn"
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_OPPOSITES = {"longer": "shorter", "larger": "smaller", "deeper": "shallower"}


@dataclass(frozen=True, slots=True)
class Place:
    """Where a size stands in a sized type."""

    argument: int | None  # None in the result
    type_name: str
    is_outermost: bool
    size: tuple[Bound, ...]


class SizedType:
    def __init__(self, survey: Survey, name: str, type_: Term) -> None:
        self._survey = survey
        self._name = name
        self._type = type_
        variables, result = open_binders(type_)
        self._arguments = [variable.type for variable in variables]
        self._places = [
            Place(index, mark.name, mark is spine(part)[0], mark.size)
            for index, part in [*enumerate(self._arguments), (None, result)]
            for mark in marks_in(part)
            if isinstance(mark, Sized) and mark.size
        ]

    def places_of(self, variable: int) -> list[Place]:
        """Those in the arguments."""
        return [it for it in self._places if it.argument is not None and it.size[0].variable == variable]

    def formula(self) -> Message:
        names: dict[str, Var] = {}

        def shown(mark: Term) -> Term:
            text = f"{getattr(mark, 'name', '')}^{_size_text(symbol_and_size(mark)[1])}"
            return names.setdefault(text, Var(text, KIND))

        return Message("{} : {}", self._name, remarked(self._type, shown))

    def promises(self) -> list[Message]:
        """A sentence for each size in the result."""
        return [self._promise(place) for place in self._places if place.argument is None]

    def _promise(self, result: Place) -> Message:
        more = self._comparative(result.type_name)
        thing = f"a {result.type_name}" if result.is_outermost else f"something whose every {result.type_name} is"
        limits = [(place, bound.plus - place.size[0].plus) for bound in result.size for place in self._sources(bound)]
        floors = [bound.plus for bound in result.size if not self._sources(bound)]
        if not limits:
            return Message("`{}` returns {} of size at most {}", self._name, thing, max(floors))
        phrases = [_compared(more, margin, self.named(place, result.type_name)) for place, margin in limits]
        phrases += [f"of size at most {floor}" for floor in floors]
        if all(margin == 0 for _, margin in limits) and len(limits) > 1 and not floors:
            named = " and ".join(self.named(place) for place, _ in limits)
            phrases = [f"no {more} than the {more} of {named}"]
        unless = ", unless that has no layer to lose" if any(margin < 0 for _, margin in limits) else ""
        return Message("`{}` returns {} {}{}", self._name, thing, ", or ".join(phrases), unless)

    def _sources(self, bound: Bound) -> list[Place]:
        return [] if bound.variable is None else self.places_of(bound.variable)

    def named(self, place: Place, like: str | None = None) -> str:
        """It is just "its argument" if no other could be meant: the only one, or the only one of the type `like`."""
        styles = self._survey.declarations[self._name].styles
        written = [index for index, style in enumerate(styles) if style is not Style.IMPLICIT]
        alike = [it for it in written if getattr(spine(self._arguments[it])[0], "name", None) == like]
        if [place.argument] in (written, alike):
            argument = "its argument"
        elif place.argument not in written:
            argument = f"its implicit argument {(place.argument or 0) + 1}"
        elif (number := written.index(place.argument)) < len(_ORDINALS):
            argument = f"its {_ORDINALS[number]} argument"
        else:
            argument = f"its argument {number + 1}"
        return argument if place.is_outermost else f"the largest {place.type_name} in {argument}"

    def _comparative(self, type_name: str) -> str:
        """A number is larger, a list longer and a tree deeper."""
        if self._survey.signature[type_name].role is not Role.INDUCTIVE:
            return "larger"
        inductive = anatomy(self._survey.declarations, type_name)
        carries_data = False
        for constructor in inductive.constructors:
            fields = list(enumerate(constructor.variables))[inductive.parameters :]
            recursive = [index for index, field in fields if type_name in symbols(field.type)]
            if len(recursive) > 1 or any(index not in constructor.recursive for index in recursive):
                return "deeper"
            carries_data |= bool(recursive) and len(fields) > 1
        return "longer" if carries_data else "larger"


def _compared(more: str, margin: int, other: str) -> str:
    if margin == 0:
        return f"no {more} than {other}"
    return (
        f"at most {margin} {more} than {other}" if margin > 0 else f"at least {-margin} {_OPPOSITES[more]} than {other}"
    )


def letter(variable: int) -> str:
    return _LETTERS[variable] if variable < len(_LETTERS) else f"i{variable}"


def _size_text(size: Size) -> str:
    texts = [
        str(number) if variable is None else letter(variable) + (f"+{number}" if number else "")
        for variable, _, number in size or ()
    ]
    if len(texts) > 1:
        return f"max({','.join(texts)})"
    return f"({texts[0]})" if "+" in texts[0] else texts[0]
