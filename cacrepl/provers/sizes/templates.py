"""A symbol's type with a size variable of its own at each place where one may stand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cacrepl.admission.termination.sizes.arithmetic import Bound
from cacrepl.admission.termination.sizes.marks import CAP, Sized, capped, with_size
from cacrepl.admission.types.polarity import Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.terms import Lam, Pi, Sym, Term, apply, head_name, is_kind, spine


@dataclass(frozen=True, slots=True)
class Place:
    argument: int | None  # None in the result
    type_name: str
    is_outermost: bool  # whether it is the head of that argument's type


@dataclass(frozen=True, slots=True)
class Template:
    type: Term
    places: tuple[Place, ...]  # by the number of their variable

    def in_arguments(self) -> list[int]:
        return [number for number, place in enumerate(self.places) if place.argument is not None]

    def in_result(self) -> list[int]:
        return [number for number, place in enumerate(self.places) if place.argument is None]


def template(survey: Survey, name: str, is_wanted: Callable[[Place], bool]) -> Template:
    marker = _Marker(survey, is_wanted)
    type_ = marker.telescope(survey.declarations.unfold_types(survey.signature[name].type), 0)
    return Template(type_, tuple(marker.places))


def plain_template(survey: Survey, name: str, is_wanted: Callable[[Place], bool]) -> Template:
    """Sizes on the outside only: on the head of a constant type, and as a cap on any other that is no product."""
    places: list[Place] = []

    def marked(type_: Term, argument: int | None) -> Term:
        head = head_name(type_)
        place = Place(argument, head if head and survey.signature.is_constant(head) else CAP, is_outermost=True)
        if type(type_) is Pi or is_kind(type_) or not (place.type_name == CAP or is_wanted(place)):
            return type_
        size = (Bound(len(places)),)
        places.append(place)
        return capped(type_, size) if place.type_name == CAP else with_size(type_, size)

    def telescope(type_: Term, index: int) -> Term:
        if type(type_) is not Pi:
            return marked(type_, None)
        return type_.rebuilt(marked(type_.domain, index), telescope(type_.body, index + 1))

    type_ = telescope(survey.declarations.unfold_types(survey.signature[name].type), 0)
    return Template(type_, tuple(places))


class _Marker:
    def __init__(self, survey: Survey, is_wanted: Callable[[Place], bool]) -> None:
        self._survey = survey
        self._is_wanted = is_wanted
        self.places: list[Place] = []

    def telescope(self, type_: Term, index: int) -> Term:
        if type(type_) is not Pi:
            return self._marked(type_, None, Sign.POSITIVE, is_outermost=True)
        domain = type_.domain
        if not is_kind(domain):
            domain = self._marked(domain, index, Sign.POSITIVE, is_outermost=True)
        return type_.rebuilt(domain, self.telescope(type_.body, index + 1))

    def _marked(self, type_: Term, argument: int | None, sign: Sign, *, is_outermost: bool = False) -> Term:
        if type(type_) is Pi:
            domain = self._marked(type_.domain, argument, sign.times(Sign.NEGATIVE))
            return type_.rebuilt(domain, self._marked(type_.body, argument, sign))
        if type(type_) is Lam:
            return type_.rebuilt(type_.domain, self._marked(type_.body, argument, sign))
        head, args = spine(type_)
        if type(head) is not Sym:
            return type_
        variance, place = self._free_variance(head.name), Place(argument, head.name, is_outermost)
        if sign is Sign.POSITIVE and self._is_wanted(place):
            head = Sized(head.name, (Bound(len(self.places)),))
            self.places.append(place)
        pairs = zip(args, variance, strict=False)
        return apply(head, [self._marked(arg, argument, sign.times(it)) if it else arg for arg, it in pairs])

    def _free_variance(self, name: str) -> list[Sign]:
        """No sign where an argument is unused, or is the type of a later object, which a size might make ill typed."""
        parameters = self._survey.declarations[name].variables
        objects = [parameter for parameter in parameters if not is_kind(parameter.type)]
        return [
            Sign.NONE if sign is Sign.BOTH or any(occurs(parameter, it.type) for it in objects) else sign
            for parameter, sign in zip(parameters, self._survey.polarity.variance(name), strict=True)
        ]
