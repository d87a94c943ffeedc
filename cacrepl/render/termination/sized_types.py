"""What a sized type says, in a student's words and as a formula."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.admission.termination.sizes.arithmetic import Bound, Size
from cacrepl.admission.termination.sizes.marks import (
    CAP,
    Mark,
    Sized,
    erased,
    marks_in,
    remarked,
    symbol_and_size,
    type_and_cap,
)
from cacrepl.admission.types.inductives import anatomy
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import instantiate, open_binders
from cacrepl.kernel.terms import KIND, Pi, Style, Sym, Term, Var, apply, head_name, spine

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

        def shown(mark: Mark) -> Term:
            text = f"{mark.name}^{_size_text(symbol_and_size(mark)[1])}"
            return names.setdefault(text, Var(text, KIND))

        return Message("{} : {}", self._name, remarked(_with_caps_on_heads(self._type, []), shown))

    def promises(self) -> list[Message]:
        """A sentence for each size in the result. Two sizes on one type are left to the formula."""
        places = list(dict.fromkeys(place for place in self._places if place.argument is None))
        inner = [place.type_name for place in places if not place.is_outermost]
        return [self._promise(it) for it in places if it.is_outermost or inner.count(it.type_name) == 1]

    def _promise(self, result: Place) -> Message:
        more = self._comparative(result.type_name)
        limits = [(place, bound.plus - place.size[0].plus) for bound in result.size for place in self._sources(bound)]
        # `nat^(i+1) -> nat^i` takes 0 to 0, so a result that is smaller than its argument has a floor too.
        floors = [it.plus for it in result.size if all(it.plus < place.size[0].plus for place in self._sources(it))]
        if len(limits) > 1 and not any(margin for _, margin in limits):
            phrases = [f"no {more} than the {more} of {' and '.join(self.named(place) for place, _ in limits)}"]
        else:
            phrases = [_compared(more, margin, self.named(place, result.type_name)) for place, margin in limits]
        if floors:
            phrases.append(f"of size at most {max(floors)}" if max(floors) else "of size 0")
        return Message("{} {}", self._subject(result), ", or ".join(phrases))

    def _subject(self, result: Place) -> Message:
        if result.type_name == CAP:
            return Message("`{}` returns a term", self._name)
        if result.is_outermost:
            article = "an" if result.type_name[0].lower() in "aeiou" else "a"
            return Message("`{}` returns {} {}", self._name, article, result.type_name)
        return Message("each {} that comes out of `{}` is", result.type_name, self._name)

    def _sources(self, bound: Bound) -> list[Place]:
        return [] if bound.variable is None else self.places_of(bound.variable)

    def named(self, place: Place, like: str | None = None) -> str:
        """It is just "its argument" if no other could be meant: the only one, or the only one of the type `like`."""
        styles = self._survey.declarations[self._name].styles
        written = [index for index, style in enumerate(styles) if style is not Style.IMPLICIT]
        alike = [it for it in written if head_name(erased(self._arguments[it])) == like]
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
        if type_name == CAP or self._survey.signature[type_name].role is not Role.INDUCTIVE:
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


def _with_caps_on_heads(type_: Term, names: list[Term]) -> Term:
    """`(P x)^i` is shown as `P^i x`. `names` stand for the binders above, outermost first."""
    if type(type_) is Pi:
        body = _with_caps_on_heads(type_.body, [*names, Sym(type_.name)])
        return type_.rebuilt(_with_caps_on_heads(type_.domain, names), body)
    inner, cap = type_and_cap(type_)
    head, args = spine(inner)
    return apply(Sized(head_name(instantiate(head, names)) or "_", cap), args) if cap else type_


def _compared(more: str, margin: int, other: str) -> str:
    if margin == 0:
        return f"no {more} than {other}"
    return (
        f"at most {margin} {more} than {other}" if margin > 0 else f"at least {-margin} {_OPPOSITES[more]} than {other}"
    )


def _letter(variable: int) -> str:
    return _LETTERS[variable] if variable < len(_LETTERS) else f"i{variable}"


def _size_text(size: Size) -> str:
    texts = [
        str(number) if variable is None else _letter(variable) + (f"+{number}" if number else "")
        for variable, _, number in size or ()
    ]
    if len(texts) > 1:
        return f"max({','.join(texts)})"
    return f"({texts[0]})" if "+" in texts[0] else texts[0]
