"""The concrete syntax of terms: parentheses, operators, numerals and binders. It never recurses on the term."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from functools import partial

from cacrepl.elaboration.cases.helpers import Helper
from cacrepl.integers import to_digits
from cacrepl.kernel.stepper import Position
from cacrepl.kernel.substitution import lift
from cacrepl.kernel.terms import (
    STAR,
    App,
    Binder,
    Bound,
    Lam,
    Num,
    Pi,
    Sort,
    Style,
    Sym,
    Term,
    Var,
    head_name,
    spine,
)
from cacrepl.render.writing.bulk import Bulk
from cacrepl.render.writing.cases import Cases, Part, cases_of
from cacrepl.render.writing.implicits import Plan
from cacrepl.render.writing.names import Dependence, Local, Piece
from cacrepl.render.writing.phrases import Phrases, Shown
from cacrepl.render.writing.plans import Planner, made_explicit
from cacrepl.render.writing.spelling import Spelling
from cacrepl.render.writing.tasks import (
    APPLICATION,
    ARROW,
    ATOM,
    BINDER,
    MARK_END,
    MARK_START,
    OPERAND,
    UNMARKED,
    Laid,
    Task,
    Visit,
)
from cacrepl.syntax.notation import Fixity

_LONGEST_HEADING = 1000
_PIECES = (str, Sym, Var, Local)


class Writer:
    """Collects the pieces of one text, which may hold several terms."""

    def __init__(self, spelling: Spelling, implicits: bool) -> None:
        self.pieces: list[Piece] = []
        self.scopes: list[Local] = []
        self.hid_arguments = False
        self.has_cases = False
        self.has_phrases = False
        self._spelling = spelling
        self._implicits = implicits
        self._locals: list[Local] = []
        self._planner = Planner(spelling, self._locals)
        self._phrases = Phrases(spelling, self._shown, (), None)
        self._dependence = Dependence()
        self._not_numerals: dict[int, Term] = {}
        self._whole: Term | None = None
        self._mark: Position = ()
        self._limit: int | None = None

    def write(
        self,
        term: Term,
        *,
        known: bool = False,
        limit: int | None = None,
        mark: Position | None = None,
        wanted: Container[Var] | None = None,
        when_long: Callable[[], object] = bool,
    ) -> None:
        """After about `limit` characters only the marked subterm and the way to it are written.

        With `wanted`, the term is a left side, which must show those variables and may hide the others.
        `when_long` may refuse a text without a limit, once it looks like growing very long.
        """
        self._whole, self._mark, self._limit, self._planner.wanted = term, mark or (), limit, wanted
        self._phrases = Phrases(self._spelling, self._shown, self._mark, limit)
        pieces, spent = self.pieces, 0
        if limit is None and mark is None and wanted is None:
            bulk = Bulk(self._spelling, self._planner, self._locals, self._expand, self._shown)
            bulk.write(term, known, pieces, when_long)
            self.has_phrases = self.has_phrases or bulk.wrote_lists
            return
        pending: list[Task] = [(term, BINDER, None, known, UNMARKED if mark is None else 0)]
        while pending:
            task = pending.pop()
            if type(task) is tuple:
                if limit is not None and max(spent, len(pending)) > limit and task[4] == UNMARKED:
                    self._elide()
                else:
                    pending += self._expand(*task)[::-1]
            elif isinstance(task, _PIECES):
                pieces.append(task)
                if limit is not None:
                    spent += len(task if isinstance(task, str) else task.name)
                    if task is MARK_START:
                        spent = min(spent, limit // 2)
            elif callable(task):
                task()

    def _elide(self) -> None:
        """One ellipsis stands for a whole run of arguments or operands."""
        ellipsis, pieces = self._spelling.ellipsis, self.pieces
        if pieces[-2:] == [ellipsis, " "] or pieces[-2:] == [ellipsis, ", "]:
            pieces.pop()
        elif pieces[-4:-2] == [ellipsis, " "] and pieces[-1] == " " and pieces[-2] in self._spelling.notation.infix:
            del pieces[-3:]
        else:
            pieces.append(ellipsis)

    def _expand(self, term: Term, least: int, side: Fixity | None, known: bool, at: int) -> list[Task]:
        marked = at == len(self._mark)
        if marked:
            at = UNMARKED
        fixity = None
        tasks: list[Task]
        if type(term) is Sort:
            tasks, level = ["*" if term is STAR else "□" if self._spelling.unicode else "Kind"], OPERAND
        elif type(term) is Pi:
            tasks, level = self._product(term, at), ARROW
        elif type(term) is Lam and at == UNMARKED and term is not self._whole and term in self._spelling.abbreviations:
            tasks, level = [Sym(self._spelling.abbreviations[term])], ATOM
        elif type(term) is Lam:
            tasks, level = self._function(term, known, at), BINDER
        elif at == UNMARKED and (number := self._numeral(term)) is not None:
            tasks, level = [number], ATOM
        else:
            tasks, level, fixity = self._phrase(Shown(term, known, at)) or self._application(term, known, at)
        if marked:
            tasks = [MARK_START, *tasks, MARK_END]
        if level < least or (level == least and side is not None and (fixity is not side or side is Fixity.NONE)):
            return ["(", *tasks, ")"]
        return tasks

    def _into(self, at: int, *steps: int) -> int:
        end = at + len(steps)
        return end if at != UNMARKED and self._mark[at:end] == steps else UNMARKED

    def _numeral(self, term: Term) -> str | None:
        numerals = self._spelling.notation.numerals
        if numerals is None or term.newest or term.loose or (type(term) is App and len(term.args) > 1):
            return None
        if id(term) in self._not_numerals:
            return None
        zero, succ = numerals
        chain = []
        while type(term) is App and type(term.head) is Sym and term.head.name == succ and len(term.args) == 1:
            chain.append(term)
            term = term.args[0]
        if type(term) is Sym and term.name == zero:
            return str(len(chain))
        if type(term) is Num and (term.zero.name, term.succ.name) == (zero, succ):
            text = to_digits(term.value + len(chain))
            if self._limit is not None and len(text) > max(self._limit, 60):
                return text[:20] + self._spelling.ellipsis + text[-20:]
            return text
        self._not_numerals.update({id(link): link for link in chain})
        return None

    def _phrase(self, whole: Shown) -> Laid | None:
        name, vocabulary = head_name(whole.term), self._spelling.vocabulary
        if name is None or (name not in vocabulary.heads and name != vocabulary.successor):
            return None
        laid = self._phrases.laid_out(whole, name) or self._quantified(whole, name)
        self.has_phrases = self.has_phrases or laid is not None
        return laid

    def _quantified(self, whole: Shown, name: str) -> Laid | None:
        """`∃ x y : A, P`. Each name is in the scope of those before it, which is how it is read."""
        word = self._spelling.vocabulary.binders.get(name)
        found = self._bound_by(whole, name) if word else None
        if word is None or found is None:
            return None
        binders, domain_at = [found[0]], self._into(found[1].at, 1)
        body = Shown(found[0].body, found[1].known, self._into(found[1].at, 2))
        while domain_at == body.at == UNMARKED and (found := self._bound_by(body, name)):
            if found[0].domain != lift(binders[-1].domain, 1) or 2 * len(binders) > (self._limit or _LONGEST_HEADING):
                break
            binders.append(found[0])
            body = Shown(found[0].body, found[1].known, UNMARKED)
        names = [Local(binder) for binder in binders]
        domain = binders[-1].domain, ARROW, None, False, domain_at
        heading = [word, *[piece for local in names for piece in (" ", local)], " : "]
        scope = partial(self._open, names[:-1]), domain, ", ", partial(self._open, names[-1:])
        return [*heading, *scope, body.visit(BINDER), partial(self._close, len(names))], BINDER, None

    def _bound_by(self, whole: Shown, name: str) -> tuple[Lam, Shown] | None:
        """The function that is the symbol's only argument, unless it is itself marked or has a short name."""
        parts = self._phrases.arguments(whole, name)
        if parts is None or len(parts) != 1 or parts[0].at == len(self._mark):
            return None
        function = parts[0].term
        if type(function) is not Lam or function.style is Style.IMPLICIT or function in self._spelling.abbreviations:
            return None
        return function, parts[0]

    def _shown(self, head: Sym, args: Sequence[Term], known: bool) -> Plan | None:
        telescope = self._planner.telescope(head, args)
        if telescope is None:
            return [(index, True) for index in range(len(args))]
        plan = None if self._implicits else self._planner.plan(telescope, args, known)
        self.hid_arguments = self.hid_arguments or plan is not None
        return plan

    def _application(self, term: Term, known: bool, at: int) -> Laid:
        head, args = spine(term)
        count = len(args)
        # The mark is on the head with `prefix` arguments, or inside the head, or inside argument number `inside`.
        prefix = inside = head_at = UNMARKED
        if at != UNMARKED:
            left = count
            while left and self._mark[at : at + 1] == (1,):
                left, at = left - 1, at + 1
            if at == len(self._mark):
                prefix = left
            elif left:
                inside, at = left - 1, at + 1
            else:
                head_at = at

        if helper := self._spelling.helper(head):
            return *self._cases(helper, args, known, prefix, inside, at), None

        def argument(index: int, is_known: bool, least: int = ATOM, side: Fixity | None = None) -> Visit:
            return args[index], least, side, is_known, at if index == inside else UNMARKED

        telescope = self._planner.telescope(head, args)
        plan = None if telescope is None or self._implicits else self._planner.plan(telescope, args, known)
        if plan is not None and inside != UNMARKED and inside not in dict(plan):
            plan = None
        is_marked = (prefix, inside, head_at) != (UNMARKED,) * 3
        if telescope is not None and type(head) is Lam:
            if (plan is None or is_marked) and self._planner.telescope(
                opened := made_explicit(head, count), args
            ) is None:
                head, telescope, plan = opened, None, None
            elif plan is None and not is_marked:
                return self._application(self._planner.through_a_name(head, args), known, UNMARKED)
        explicit = telescope is not None and plan is None
        if plan is None:
            plan = [(index, True) for index in range(count)]
        elif len(plan) < count:
            self.hid_arguments = True

        tasks: list[Task]
        fixity, level, taken = None, ATOM, 0
        if type(head) is Lam and head.style is Style.LET and prefix != 0:
            tasks = self._let(head, argument(0, True, BINDER), known and count == 1, head_at)
            level, taken = BINDER, 1
        elif isinstance(head, (Binder, Sort)):
            tasks = [(head, ATOM, None, False, at if prefix == 0 else head_at)]
            prefix = prefix or UNMARKED
        elif not explicit and type(head) is Sym and (operator := self._spelling.operator(head.name, len(plan))):
            fixity, level = operator.fixity, operator.level
            taken = 1 if fixity is Fixity.PREFIX else 2
            sign: list[Task] = [operator.text]
            if 0 <= prefix <= plan[taken - 1][0]:
                sign, prefix = [MARK_START, *sign, MARK_END], UNMARKED
            right = fixity if fixity is not Fixity.LEFT else Fixity.NONE
            tasks = [*sign, " ", argument(*plan[taken - 1], level, right)]
            if taken == 2:
                tasks[:0] = argument(*plan[0], level, fixity if fixity is Fixity.LEFT else Fixity.NONE), " "
        else:
            tasks = ["@"] if explicit else []
            tasks += self._name(head)

        if taken and len(plan) > taken:
            tasks, fixity = ["(", *tasks, ")"], None
        for index, is_known in plan[taken:]:
            if 0 <= prefix <= index:
                tasks, prefix = [MARK_START, *tasks, MARK_END], UNMARKED
            tasks += " ", argument(index, is_known)
            level = APPLICATION
        if prefix != UNMARKED:
            tasks = [MARK_START, *tasks, MARK_END]
        return tasks, level, fixity

    def _cases(
        self, helper: Helper, args: Sequence[Term], known: bool, prefix: int, inside: int, at: int
    ) -> tuple[list[Task], int]:
        """A mark that falls on nothing that is shown goes around the whole `match`."""
        self.has_cases = self.hid_arguments = True
        cases = cases_of(self._spelling.signature, helper, args, implicits=self._implicits)
        known = known and len(args) <= cases.taken

        def part_at(part: Part) -> int:
            return self._into(at, *[2] * part.depth) if part.argument == inside != UNMARKED else UNMARKED

        tasks, level = self._frame(cases, known or cases.annotation is not None, part_at)
        if cases.annotation is not None and (self._implicits or not known):
            tasks, level = ["(", *tasks, " : ", (cases.annotation, BINDER, None, False, UNMARKED), ")"], ATOM
        is_shown = any(part_at(part) != UNMARKED for part in (*cases.scrutinees, *[arm.body for arm in cases.arms]))
        if 0 <= prefix <= cases.taken or (0 <= inside < cases.taken and not is_shown):
            tasks = [MARK_START, *tasks, MARK_END]
        for index in range(cases.taken, len(args)):
            if index == cases.taken and level != ATOM:
                tasks = ["(", *tasks, ")"]
            tasks += " ", (args[index], ATOM, None, True, at if index == inside else UNMARKED)
            tasks, level = [MARK_START, *tasks, MARK_END] if prefix == index + 1 else tasks, APPLICATION
        return tasks, level

    def _frame(self, cases: Cases, known: bool, part_at: Callable[[Part], int]) -> tuple[list[Task], int]:
        scrutinees: list[Task] = [(part.term, ARROW, None, False, part_at(part)) for part in cases.scrutinees]
        bodies = [
            (arm.body.term, BINDER, None, known or arm is not cases.arms[0], part_at(arm.body)) for arm in cases.arms
        ]
        if cases.word == "if" and not any(arm.binders for arm in cases.arms):
            return ["if ", *scrutinees, " then ", bodies[0], " else ", bodies[1]], BINDER
        tasks: list[Task] = ["match ", *_with_commas(scrutinees), " with"]
        for arm, body in zip(cases.arms, bodies, strict=True):
            names = [Local(binder) for binder in arm.binders]
            patterns = _with_commas([(pattern, BINDER, None, True, UNMARKED) for pattern in arm.patterns])
            tasks += " | ", partial(self._open, names), *patterns, " => ", body, partial(self._close, len(names))
        return [*tasks, " end"], APPLICATION

    def _name(self, head: Term) -> list[Task]:
        if isinstance(head, (Var, Sym)):
            return [head]
        if type(head) is not Bound:
            return [(head, ATOM, None, False, UNMARKED)]
        if head.index >= len(self._locals):
            return [f"#{head.index - len(self._locals)}"]
        local = self._locals[-1 - head.index]
        local.uses.append(len(self.pieces))
        return [local]

    def _let(self, binder: Lam, value: Visit, known: bool, at: int) -> list[Task]:
        local = Local(binder, value[0])
        domain = binder.domain, ARROW, None, False, self._into(at, 1)
        body = binder.body, BINDER, None, known, self._into(at, 2)
        scope = partial(self._open, [local]), body, partial(self._close, 1)
        return ["let ", local, " : ", domain, " := ", value, " in ", *scope]

    def _function(self, term: Lam, known: bool, at: int) -> list[Task]:
        groups, body, at = self._groups(term, at)
        unicode = self._spelling.unicode
        tasks: list[Task] = ["λ" if unicode else "fun "]
        (first, domain, implicit), *others = groups
        if others or implicit or len(first) > 1:
            tasks += self._bindings(groups)
        else:
            tasks += first[0], " : ", (domain[0], ARROW, *domain[2:]), partial(self._open, first)
        glued = unicode and any(operator.text.startswith("*.") for operator in self._spelling.notation.operators)
        count = sum([len(group[0]) for group in groups])
        dot = " . " if glued else ". " if unicode else " => "
        return [*tasks, dot, (body, BINDER, None, known, at), partial(self._close, count)]

    def _product(self, term: Pi, at: int) -> list[Task]:
        tasks: list[Task]
        if self._is_named(term):
            groups, body, at = self._groups(term, at)
            tasks, count = self._bindings(groups), sum([len(group[0]) for group in groups])
        else:
            local = Local(term)
            local.name = "_"
            tasks = [(term.domain, OPERAND, None, False, self._into(at, 1)), partial(self._open, [local])]
            body, at, count = term.body, self._into(at, 2), 1
        arrow = " → " if self._spelling.unicode else " -> "
        return [*tasks, arrow, (body, BINDER, None, False, at), partial(self._close, count)]

    def _is_named(self, term: Binder) -> bool:
        return type(term) is Lam or term.style is Style.IMPLICIT or self._dependence.holds(term)

    def _groups(self, term: Binder, at: int) -> tuple[list[tuple[list[Local], Visit, bool]], Term, int]:
        """The leading binders of one class, as groups of names with their type and whether they are implicit."""
        groups: list[tuple[list[Local], Visit, bool]] = []
        body: Term = term
        previous, count = term, 0
        while isinstance(body, type(term)) and self._is_named(body) and at != len(self._mark):
            implicit, domain_at = body.style is Style.IMPLICIT, self._into(at, 1)
            alike = groups and groups[-1][2] == implicit and groups[-1][1][4] == domain_at == UNMARKED
            if alike and body.domain == lift(previous.domain, 1):
                groups[-1][0].append(Local(body))
            else:
                groups.append(([Local(body)], (body.domain, BINDER, None, False, domain_at), implicit))
            previous, body, at, count = body, body.body, self._into(at, 2), count + 1
            if self._limit is not None and 2 * count > self._limit:
                break
        return groups, body, at

    def _bindings(self, groups: list[tuple[list[Local], Visit, bool]]) -> list[Task]:
        tasks: list[Task] = []
        for names, domain, implicit in groups:
            tasks.append("{" if implicit else "(")
            for local in names:
                tasks += local, " "
            tasks += ": ", domain, "}" if implicit else ")", partial(self._open, names), " "
        return tasks[:-1]

    def _open(self, names: list[Local]) -> None:
        for local in names:
            local.start = len(self.pieces)
            if local.name in self._spelling.vocabulary.names:
                local.name += "'"
        self._locals += names
        self.scopes += names

    def _close(self, count: int) -> None:
        for _ in range(count):
            self._locals.pop().end = len(self.pieces)


def _with_commas(items: list[Task]) -> list[Task]:
    return [task for item in items for task in (", ", item)][1:]
