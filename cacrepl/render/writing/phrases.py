"""Lays out a term as a list, a pair, a mixfix notation or a run of successors, where it reads back the same."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cacrepl.kernel.stepper import Position
from cacrepl.kernel.terms import App, Sym, Term, head_name, spine
from cacrepl.render.writing.implicits import Plan
from cacrepl.render.writing.spelling import Spelling
from cacrepl.render.writing.tasks import APPLICATION, ARROW, ATOM, BINDER, UNMARKED, Laid, Task
from cacrepl.syntax.forms import Mixfix, Template
from cacrepl.syntax.notation import Fixity, fixity_of

_SHORTEST_RUN = 5


class Shown(NamedTuple):
    """A subterm that is shown: whether its expected type is known, and how far the mark's position leads to it."""

    term: Term
    known: bool
    at: int

    def visit(self, least: int, side: Fixity | None = None) -> Task:
        return self.term, least, side, self.known, self.at


class Phrases:
    """Serves one term. `plan` tells which arguments of a symbol are shown, or None where it needs its `@`."""

    def __init__(
        self,
        spelling: Spelling,
        plan: Callable[[Sym, Sequence[Term], bool], Plan | None],
        mark: Position,
        limit: int | None,
    ) -> None:
        self._spelling = spelling
        self._vocabulary = spelling.vocabulary
        self._plan = plan
        self._mark = mark
        self._limit = limit
        self._not_lists: dict[int, Term] = {}  # or each cell of a long `::` would look at the rest again

    def laid_out(self, whole: Shown, name: str) -> Laid | None:
        """`name` is the symbol at the head."""
        vocabulary = self._vocabulary
        for form in vocabulary.mixfixes.get(name, ()):
            if laid := self._mixfix(whole, form):
                return laid
        if vocabulary.lists and name in vocabulary.lists:
            return self._list(whole, *vocabulary.lists)
        if name == vocabulary.pairs:
            return self._tuple(whole, name)
        return self._run(whole, name) if name == vocabulary.successor else None

    def arguments(self, whole: Shown, name: str, *, explicit: bool = False) -> list[Shown] | None:
        """Those that are shown, if the head is that symbol and any mark lies within one of them."""
        head, args = spine(whole.term)
        if type(head) is not Sym or head.name != name:
            return None
        plan = [(index, True) for index in range(len(args))] if explicit else self._plan(head, args, whole.known)
        if plan is None:
            return None
        if whole.at == UNMARKED:
            return [Shown(args[index], known, UNMARKED) for index, known in plan]
        parts = [Shown(args[index], known, self._into(whole.at, len(args) - 1 - index)) for index, known in plan]
        return parts if any(part.at != UNMARKED for part in parts) else None

    def _into(self, at: int, later_arguments: int) -> int:
        end = at + later_arguments + 1
        return end if self._mark[at:end] == (*[1] * later_arguments, 2) else UNMARKED

    def _chain(self, whole: Shown, name: str) -> tuple[list[Shown], Shown]:
        """The first arguments of `name a (name b …)`, and the last term, which is something else."""
        firsts: list[Shown] = []
        while (parts := self.arguments(whole, name)) is not None and len(parts) == 2:
            firsts.append(parts[0])
            whole = parts[1]
        return firsts, whole

    def _list(self, whole: Shown, nil: str, cons: str) -> Laid | None:
        if id(whole.term) in self._not_lists:
            return None
        elements, end = self._chain(whole, cons)
        if self.arguments(end, nil) == []:
            return ["[", *self._separated(elements, self._vocabulary.inner_level(("[",))), "]"], ATOM, None
        cell = whole.term
        for _ in elements:
            self._not_lists[id(cell)] = cell
            cell = spine(cell)[1][-1]
        return None

    def _tuple(self, whole: Shown, pair: str) -> Laid | None:
        firsts, last = self._chain(whole, pair)
        return (["(", *self._separated([*firsts, last], BINDER), ")"], ATOM, None) if firsts else None

    def _separated(self, parts: list[Shown], least: int) -> list[Task]:
        """Under a limit, what could not fit is left out at once, but for the marked part."""
        least = max(least, ARROW)  # a binder's own comma would look like one of these
        room = len(parts) if self._limit is None else max(self._limit // 4, 1)
        tasks: list[Task] = []
        for number, part in enumerate(parts):
            if number < room or part.at != UNMARKED:
                tasks += (part.term, least, None, part.known, part.at), ", "
            elif tasks[-2] is not self._spelling.ellipsis:
                tasks += self._spelling.ellipsis, ", "
        return tasks[:-1]

    def _run(self, whole: Shown, successor: str) -> Laid | None:
        count = 0
        while type(whole.term) is App and (parts := self.arguments(whole, successor)) and len(parts) == 1:
            count, whole = count + 1, parts[0]
        if count < _SHORTEST_RUN:
            return None
        is_name = type(whole.term) is not App and head_name(whole.term) not in self._vocabulary.heads
        base = [whole.visit(ATOM)] if is_name else ["(", whole.visit(BINDER), ")"]
        return [Sym(successor), f"^{count} ", *base], APPLICATION, None

    def _mixfix(self, whole: Shown, form: Mixfix) -> Laid | None:
        template = form.meaning
        parts = self.arguments(whole, str(template.head), explicit=template.explicit)
        count = len(template.args)
        found: dict[int, Shown] = {}
        if parts is None or len(parts) < count or not self._match_all(template.args, parts[:count], found):
            return None
        tasks = self._words(form, [found[number] for number in range(len(form.parameters))])
        level = self._vocabulary.level_of(form)
        if len(parts) == count:
            return tasks, level, None if form.is_closed else fixity_of(form)
        tasks = tasks if form.is_closed else ["(", *tasks, ")"]
        for part in parts[count:]:
            tasks += " ", part.visit(ATOM)
        return tasks, APPLICATION, None

    def _match_all(self, templates: Sequence[Template], parts: Sequence[Shown], found: dict[int, Shown]) -> bool:
        for template, part in zip(templates, parts, strict=True):
            if isinstance(template.head, int):
                first = found.setdefault(template.head, part)
                if first is not part and (first.term != part.term or part.at != UNMARKED):
                    return False
                continue
            inner = self.arguments(part, str(template.head), explicit=template.explicit)
            if inner is None or len(inner) != len(template.args) or not self._match_all(template.args, inner, found):
                return False
        return True

    def _words(self, form: Mixfix, parts: list[Shown]) -> list[Task]:
        fixity, waiting = fixity_of(form), parts[::-1]
        tasks: list[Task] = [waiting.pop().visit(form.level, fixity)] if form.has_left else []
        for count, word in enumerate(form.words, 1):
            tasks.append(f" {word}" if tasks and not (word == "," and self._comma_is_alone()) else word)
            if count < len(form.words):
                tasks += " ", waiting.pop().visit(self._vocabulary.inner_level(form.words[:count]))
        if form.has_right:
            tasks += " ", waiting.pop().visit(form.level, fixity)
        return tasks

    def _comma_is_alone(self) -> bool:
        notation = self._spelling.notation
        return not any("," in text[1:] for text in (*notation.infix, *notation.prefix, *notation.words))
