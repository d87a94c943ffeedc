"""Writes a term whole and unmarked. Large values repeat a few shapes, so the writer lays out each shape only once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from cacrepl.kernel.terms import App, Bound, Num, Sym, Term, Var, apply, numeral
from cacrepl.render.writing.implicits import Plan
from cacrepl.render.writing.names import Local, Piece
from cacrepl.render.writing.plans import Planner
from cacrepl.render.writing.spelling import Spelling
from cacrepl.render.writing.tasks import ARROW, ATOM, BINDER, UNMARKED, Task
from cacrepl.syntax.notation import Fixity

_SMALL = 10**18
_RUN = 1000  # successors written as one piece
_SHORT_RUN = 16
_LONG = 1_000_000  # steps

_Work = Any
"""A piece, a function to call, or a term with its place. In a layout, the number of an argument stands for the term."""

_Open = tuple[Iterator[_Work], Sequence[Term]]
"""What is left to write of a term, and its arguments."""


class _Place:
    """What decides how a term is written, with the layouts found for it, last part first."""

    __slots__ = ("apart", "known", "least", "merged", "names", "numbers", "side")

    def __init__(self, least: int, side: Fixity | None, known: bool) -> None:
        self.least = least
        self.side = side
        self.known = known
        self.apart: dict[tuple[str | int, int], list[_Work]] = {}  # by the head and the number of arguments
        self.merged: dict[tuple[str | int, int], list[_Work]] = {}  # the same, with symbols as plain text
        self.names: set[str] = set()  # the symbols that are, without arguments, plain text
        self.numbers: dict[tuple[int, str, str], str] = {}  # the text of small ones


class Bulk:
    """`scope` are the binders around the present place. `expand` is the writer's way with any term.

    Where no binder could capture it, a symbol that has been a piece of its own once is afterwards plain text.
    """

    def __init__(
        self,
        spelling: Spelling,
        planner: Planner,
        scope: list[Local],
        expand: Callable[[Term, int, Fixity | None, bool, int], list[Task]],
        shown: Callable[[Sym, Sequence[Term], bool], Plan | None],
    ) -> None:
        self.wrote_lists = False
        self._spelling = spelling
        self._planner = planner
        self._scope = scope
        self._expand = expand
        self._shown = shown
        self._places: dict[tuple[int, Fixity | None, bool], _Place] = {}
        self._numerals = spelling.notation.numerals
        self._irregular = spelling.vocabulary.heads | set(self._numerals[1:] if self._numerals else ())
        self._lists = spelling.vocabulary.lists
        self._list_plans: dict[tuple[str, int], Plan | None] = {}
        self._elements = 0
        self._when_long: Callable[[], object] = bool

    def write(self, term: Term, known: bool, pieces: list[Piece], when_long: Callable[[], object]) -> None:
        """`when_long` is called, perhaps often, if the text may be very long. It can raise."""
        self._when_long = when_long
        pending: list[_Open] = [(iter([(term, self._place(BINDER, None, known))]), ())]
        while self._advance(pending, pieces.append):
            when_long()

    def _advance(self, pending: list[_Open], put: Callable[[Piece], None]) -> bool:
        """Whether there is more to do. This loop is most of the time that a large answer takes."""
        scope, steps = self._scope, 0
        while pending and steps < _LONG:
            works, args = pending[-1]
            for work in works:
                if type(work) is str:
                    put(work)
                elif type(work) is tuple:
                    term, place = work
                    if type(term) is int:
                        term = args[term]
                    if type(term) is Sym and not scope and term.name in place.names:
                        put(term.name)
                    elif type(term) is Num and not scope and (text := place.numbers.get(_number_key(term))):
                        put(text)
                    else:
                        parts = self._parts(term, place)
                        steps += len(parts)
                        pending.append((reversed(parts), term.args if type(term) is App else ()))
                        break
                elif callable(work):
                    work()
                else:
                    put(work)
            else:
                pending.pop()
        return bool(pending)

    def _parts(self, term: Term, place: _Place) -> list[_Work]:
        """The last comes first."""
        if type(term) is Num:
            return self._number(term, place)
        head, count = (term.head, len(term.args)) if type(term) is App else (term, 0)
        key = head.name if type(head) is Sym else id(head), count
        return (
            (place.apart if self._scope else place.merged).get(key)
            or self._layout(head, key, place)
            or (self._lists and self._list(term, place, *self._lists))
            or self._expanded(term, place)
        )

    def _place(self, least: int, side: Fixity | None, known: bool) -> _Place:
        key = least, side, known
        return self._places.get(key) or self._places.setdefault(key, _Place(least, side, known))

    def _layout(self, head: Term, key: tuple[str | int, int], place: _Place) -> list[_Work]:
        """Empty where it depends on the arguments how they are shown."""
        if type(head) is not Var and (type(head) is not Sym or head.name in self._irregular):
            return []
        if key not in place.apart:
            parts: list[_Work] = []
            if not self._spelling.helper(head) and self._planner.is_fixed(head, key[1], place.known):
                sample = apply(head, [Bound(index) for index in range(key[1])])
                parts = [(it[0].index, it[1]) if type(it) is tuple else it for it in self._expanded(sample, place)]
            place.apart[key] = _joined(parts)
            place.merged[key] = _joined([it.name if self._is_plain_text(it) else it for it in parts])
            if type(head) is Sym and parts == [head] and self._is_plain_text(head):
                place.names.add(head.name)
        return place.apart[key]

    def _is_plain_text(self, piece: object) -> bool:
        return type(piece) is Sym and piece.name not in self._spelling.delicate

    def _expanded(self, term: Term, place: _Place) -> list[_Work]:
        tasks = self._expand(term, place.least, place.side, place.known, UNMARKED)
        return [(it[0], self._place(it[1], it[2], it[3])) if type(it) is tuple else it for it in reversed(tasks)]

    def _number(self, number: Num, place: _Place) -> list[_Work]:
        if number.value < _SMALL and (number.zero.name, number.succ.name) == self._numerals:
            text = place.numbers[_number_key(number)] = str(number.value)
            return [text]
        if self._spelling.is_bare(number.succ.name) and self._is_plain_text(number.succ):
            return self._successors(number, place)
        self._when_long()
        return self._expanded(number, place)

    def _successors(self, number: Num, place: _Place) -> list[_Work]:
        """A number that numerals do not stand for."""
        count, zero, succ = min(number.value, _RUN), number.zero, number.succ
        opening, closing = ("(", ")" * count) if place.least == ATOM else ("", ")" * (count - 1))
        run = f" ({succ.name}" * (count - 1) + " "
        if count > _SHORT_RUN:
            self._when_long()
        elif self._spelling.is_bare(zero.name) and self._is_plain_text(zero):
            place.numbers[_number_key(number)] = opening + succ.name + run + zero.name + closing
        return [closing, (numeral(number.value - count, zero, succ), self._place(ATOM, None, True)), run, succ, opening]

    def _list(self, term: Term, place: _Place, nil: str, cons: str) -> list[_Work] | None:
        """A list whose type is known after its first element, and so the type of all its other parts."""
        if type(term) is not App or type(term.head) is not Sym or term.head.name != cons:
            return None
        count, elements = len(term.args), []
        usual = [(count - 2, True), (count - 1, True)]
        if self._list_plan(term.head, count) == usual:
            if not place.known and self._shown(term.head, term.args, False) != [(count - 2, False), usual[1]]:
                return None
            while type(term) is App and len(term.args) == count and type(term.head) is Sym and term.head.name == cons:
                elements.append(term.args[-2])
                term = term.args[-1]
        end, args = (term.head, term.args) if type(term) is App else (term, ())
        if not elements or type(end) is not Sym or end.name != nil or self._list_plan(end, len(args)) != []:
            self._lists = None  # or each cell of a long `::` would look at the rest again
            return None
        self.wrote_lists = True
        self._elements += len(elements)
        if self._elements > _LONG:
            self._when_long()
        return self._bracketed(elements, place.known)

    def _bracketed(self, elements: list[Term], known: bool) -> list[_Work]:
        first = elements[0]
        if type(first) is Num and (first.zero.name, first.succ.name) == self._numerals:
            zero, succ = self._numerals or ("", "")
            digits = [
                str(it.value)
                for it in elements
                if type(it) is Num and it.value < _SMALL and it.zero.name == zero and it.succ.name == succ
            ]
            if len(digits) == len(elements):
                return [f"[{', '.join(digits)}]"]
        least = max(self._spelling.vocabulary.inner_level(("[",)), ARROW)
        place = self._place(least, None, True)
        works: list[_Work] = [", "] * (2 * len(elements) - 1)
        works[::2] = [(element, place) for element in reversed(elements)]
        works[-1] = first, self._place(least, None, known)
        return ["]", *works, "["]

    def _list_plan(self, head: Sym, count: int) -> Plan | None:
        """None where it depends on the arguments, or another notation comes first."""
        key = head.name, count
        if key not in self._list_plans:
            is_fixed = head.name not in self._spelling.vocabulary.mixfixes and self._planner.is_fixed(head, count, True)
            stand_ins = [Bound(index) for index in range(count)]
            self._list_plans[key] = self._shown(head, stand_ins, True) if is_fixed else None
        return self._list_plans[key]


def _number_key(number: Num) -> tuple[int, str, str]:
    return number.value, number.zero.name, number.succ.name


def _joined(parts: list[_Work]) -> list[_Work]:
    """With one text for each run of them. The last part comes first."""
    joined: list[_Work] = []
    for part in parts:
        if type(part) is str and joined and type(joined[-1]) is str:
            joined[-1] = part + joined[-1]
        else:
            joined.append(part)
    return joined
