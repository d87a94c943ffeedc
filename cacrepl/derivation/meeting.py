"""Finding the steps by which two terms meet. Only heads are reduced, and only while the two sides differ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from cacrepl.derivation.tree import Conversion, Reduction
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import Position, contract, redexes_at, root_redexes
from cacrepl.kernel.substitution import instantiate, open_binder
from cacrepl.kernel.terms import Binder, Lam, Num, Sym, Term, Var, apply, spine

WORK = 30_000  # subterms visited, after which only the promised number of steps is recorded
_GUESS = 3_000  # what may be spent on a comparison that could turn out useless
_GUESSES_PER_HEAD = 2

Move = tuple[Position, Rule | None]
_Moves = tuple[list[Move], list[Move]]


class OutOfWork(Exception):
    pass


def argument_position(index: int, count: int) -> Position:
    return (1,) * (count - 1 - index) + (2,)


def aligned(left: Term, right: Term) -> list[tuple[Position, Term, Term]] | None:
    """The corresponding parts of two terms that begin alike, or None if they do not."""
    if isinstance(left, Binder):
        if not isinstance(right, type(left)):
            return None
        variable, body = open_binder(left)
        return [((1,), left.domain, right.domain), ((2,), body, instantiate(right.body, (variable,)))]
    (head, args), (other, others) = spine(left), spine(right)
    count = len(args)
    if not count or count != len(others) or not (head == other or type(head) is type(other) is Lam):
        return None
    pairs = [(argument_position(index, count), args[index], others[index]) for index in range(count)]
    return [((1,) * count, head, other), *pairs]


class Search:
    """All its conversions share one allowance of work, and each may take `steps` steps whatever is left of it."""

    def __init__(self, signature: Signature, steps: int, work: int = WORK) -> None:
        self._signature = signature
        self._promised = steps
        self._work = work
        self._floor: int | None = None  # while guessing, the allowance at which to give up
        self._taken = 0
        self._reserve = -work  # where even a conversion that has not had its steps gives up
        self._stuck: set[Term] = set()
        self._apart: set[tuple[Term, Term]] = set()

    def conversion(self, left: Term, right: Term) -> Conversion | None:
        """None if the terms end apart. It is `cut` if the work ran out first, which shows nothing."""
        moves: _Moves = [], []
        self._taken, self._reserve = 0, min(self._work, 0) - WORK - self._promised**2 * 4
        met = True
        try:
            if not self._join(left, right, moves):
                return None
        except OutOfWork:
            met = False
        first, second = self._replay(left, moves[0]), self._replay(right, moves[1])
        return _shortest(first, second) if met else Conversion(first, second, cut=True)

    def head_move(self, term: Term) -> Move | None:
        """The next step of call by name: at the head, or in the argument that a rule is waiting for."""
        if term in self._stuck:
            return None
        self._work -= 1
        head, args = spine(term)
        count = len(args)
        rules = self._signature.rules(head.name) if type(head) is Sym else ()
        for taken in sorted({0, 1, *[len(rule.patterns) for rule in rules]}, reverse=True):
            if taken <= count and (redex := next(root_redexes(self._signature, apply(head, args[:taken])), None)):
                return (1,) * (count - taken), redex.rule
        for rule in rules:
            taken = len(rule.patterns)
            if taken <= count and (move := self._awaited(rule, args[:taken])):
                return (1,) * (count - taken) + move[0], move[1]
        self._stuck.add(term)
        return None

    def _awaited(self, rule: Rule, args: tuple[Term, ...]) -> Move | None:
        """A step that brings the rule closer to matching, unless it can never match."""
        first: Move | None = None
        bound: dict[Var, tuple[Position, Term]] = {}
        repeats = []
        pending = list(_paired((), rule.patterns, args))
        while pending:
            position, pattern, part = pending.pop()
            if isinstance(pattern, Var):
                if bound.setdefault(pattern, (position, part))[1] != part:
                    repeats.append((bound[pattern], (position, part)))
            elif pattern != part:
                (symbol, patterns), (head, parts) = spine(pattern), spine(part)
                if move := self.head_move(part):
                    first = first or (position + move[0], move[1])
                elif symbol != head or len(patterns) != len(parts) or self._differ_as_numbers(pattern, part):
                    return None
                else:
                    pending += _paired(position, patterns, parts)
        for (here, one), (there, other) in [] if first else repeats:
            moves: _Moves = [], []
            if not self._join(one, other, moves):
                return None
            position, (inner, used) = (here, moves[0][0]) if moves[0] else (there, moves[1][0])
            first = first or (position + inner, used)
        return first

    def _join(self, left: Term, right: Term, moves: _Moves) -> bool:
        return self._join_all([((), left, right)], moves)

    def _join_all(self, pairs: list[tuple[Position, Term, Term]], moves: _Moves, above: Position = ()) -> bool:
        pending = [(above + position, left, right) for position, left, right in reversed(pairs)]
        while pending:
            position, left, right = pending.pop()
            if left == right:
                continue
            self._spend(1 + len(position) // 16)
            parts = None if (left, right) in self._apart else self._meet(position, left, right, moves)
            if parts is None:
                self._apart.add((left, right))
                return False
            pending += [(position + inner, one, other) for inner, one, other in reversed(parts)]
        return True

    def _meet(
        self, position: Position, left: Term, right: Term, moves: _Moves
    ) -> list[tuple[Position, Term, Term]] | None:
        """Reduces the two heads in turn. Gives the parts that are left to join, or None if the heads differ."""
        terms = [left, right]
        # For each side, how many moves had been made when it was a given term, and when it last had a given head.
        seen = [{terms[side]: len(moves[side])} for side in (0, 1)]
        latest = [{_shape(terms[side]): (terms[side], len(moves[side]))} for side in (0, 1)]
        guesses: Counter[object] = Counter()
        side = idle = 0
        if self._may_reduce(left) and self._guess(position, left, right, moves):
            return []
        while idle < 2:
            move = self.head_move(terms[side])
            idle = 0 if move else idle + 1
            if move:
                moves[side].append((position + move[0], move[1]))
                self._taken += self._floor is None
                self._spend(4 + len(position) + len(move[0]))
                term = terms[side] = self._replay(terms[side], [move]).terms[-1]
                other = 1 - side
                if term in seen[other]:
                    del moves[other][seen[other][term] :]
                    return []
                shape = _shape(term)
                seen[side].setdefault(term, len(moves[side]))
                latest[side][shape] = term, len(moves[side])
                if shape in latest[other] and guesses[shape] < _GUESSES_PER_HEAD and self._may_reduce(term):
                    guesses[shape] += 1
                    partner, count = latest[other][shape]
                    later = moves[other][count:]
                    del moves[other][count:]
                    if self._guess(position, *((partner, term) if side else (term, partner)), moves):
                        return []
                    moves[other].extend(later)
            side = 1 - side
        return None if self._differ_as_numbers(*terms) else aligned(*terms)

    def _guess(self, position: Position, left: Term, right: Term, moves: _Moves) -> bool:
        """Tries to join the arguments and leave a common head unreduced."""
        if self._work <= 0 or (parts := aligned(left, right)) is None:
            return False
        outer, lengths = self._floor, [len(side) for side in moves]
        self._floor = self._work - (_GUESS if outer is None else (self._work - outer) * 3 // 4)
        try:
            if self._join_all(parts, moves, position):
                return True
        except OutOfWork:
            pass
        finally:
            self._floor = outer
        del moves[0][lengths[0] :], moves[1][lengths[1] :]
        return False

    def _may_reduce(self, term: Term) -> bool:
        return self.head_move(term) is not None

    def _differ_as_numbers(self, left: Term, right: Term) -> bool:
        """Saves walking down two numerals."""
        return type(left) is Num and type(right) is Num and left != right

    def _spend(self, amount: int) -> None:
        self._work -= amount
        if self._floor is not None:
            if self._work < self._floor:
                raise OutOfWork
        elif self._work < self._reserve or (self._work < 0 and self._taken > self._promised):
            raise OutOfWork

    def _replay(self, term: Term, moves: list[Move]) -> Reduction:
        terms, steps = [term], []
        for position, rule in moves:
            steps.append(
                next(redex for redex in redexes_at(self._signature, terms[-1], position) if redex.rule is rule)
            )
            terms.append(contract(terms[-1], steps[-1]))
        return Reduction(tuple(terms), tuple(steps))


def _paired(
    position: Position, patterns: tuple[Term, ...], args: tuple[Term, ...]
) -> Iterator[tuple[Position, Term, Term]]:
    for index in reversed(range(len(args))):
        yield position + argument_position(index, len(args)), patterns[index], args[index]


def _shape(term: Term) -> object:
    head, args = spine(term)
    return type(head) if isinstance(head, Binder) else head, len(args)


def _shortest(left: Reduction, right: Reduction) -> Conversion:
    """Stops the two reductions where they first meet."""
    places = {term: place for place, term in reversed(list(enumerate(right.terms)))}
    here, there = min([(place, places[term]) for place, term in enumerate(left.terms) if term in places], key=sum)
    return Conversion(
        Reduction(left.terms[: here + 1], left.steps[:here]), Reduction(right.terms[: there + 1], right.steps[:there])
    )


def first_difference(left: Term, right: Term) -> Position:
    """The leftmost position at which two different terms stop looking alike. Numerals differ as wholes."""
    position: list[int] = []
    while not (type(left) is Num or type(right) is Num) and (parts := aligned(left, right)):
        inner, left, right = next(part for part in parts if part[1] != part[2])
        position += inner
    return tuple(position)
