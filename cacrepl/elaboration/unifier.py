"""Unification up to conversion: patterns exactly, and other problems by a guess when asked for one."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum

from cacrepl.elaboration.eta import eta_short
from cacrepl.elaboration.holes import Guard, Holes, Meta, OutOfScope, holes_in
from cacrepl.elaboration.redexes import specialise, unfold_head
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import is_rigid, normalise, whnf
from cacrepl.kernel.occurrences import free_variables, needed_variables, occurs
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import abstract, beta_normal, instantiate, open_binder, open_binders, transform
from cacrepl.kernel.terms import KIND, STAR, App, Binder, Lam, Num, Pi, Sym, Term, Var, apply, is_kind, spine


class Answer(Enum):
    YES = "yes"
    NO = "no"
    STUCK = "stuck"  # it depends on holes that are still open


class Mode(Enum):
    CAUTIOUS = "cautious"  # does not even conclude `?x := a` from `?x + ?y = a + b`
    PLAIN = "plain"
    ABSTRACT = "abstract"  # solves `?F a = t` by abstracting `a` in `t`, where it occurs
    IMITATE = "imitate"  # solves `?F a = g b` by `?F = g` and `a = b`


class Unifier(Holes):
    def __init__(self, signature: Signature) -> None:
        super().__init__()
        self.signature = signature
        self._failed: dict[tuple[Term, Term, Mode], Answer] = {}  # or each unfolding would compare the arguments again

    def whnf(self, term: Term) -> Term:
        return whnf(self.signature, self.resolve(term, unfold=True))

    def type_of(self, term: Term) -> Term:
        """The type of a term known to have one; nothing is checked. `KIND` where open holes hide it."""
        if type(term) is Sym:
            return self.signature[term.name].type
        if isinstance(term, Var):
            return term.type
        if type(term) is Num:
            return self.type_of(term.zero)
        if type(term) is App:
            result = self.type_of(term.head)
            for arg in term.args:
                product = result if type(result) is Pi else self.whnf(result)
                if type(product) is not Pi:
                    return KIND
                result = specialise(product.body, (arg,))
            return result
        if type(term) is Lam:
            variables, body = open_binders(term, Lam)
            return self.close(Pi, variables, self.type_of(body))
        return KIND if is_kind(term) else STAR

    def unify(self, left: Term, right: Term, mode: Mode = Mode.PLAIN) -> Answer:
        """What could be assigned stays assigned, even after `NO`: a message is clearer with it."""
        while True:
            mark = self.mark()
            answer = self._unify(left, right, mode)
            if answer is not Answer.STUCK or self.mark() == mark:
                return answer

    def _unify(self, left: Term, right: Term, mode: Mode) -> Answer:
        left, right = self.resolve(left, unfold=True), self.resolve(right, unfold=True)
        while left != right:
            if not (left.holes or right.holes):
                return Answer.YES if convertible(self.signature, left, right) else Answer.NO
            (head, args), (other_head, other_args) = spine(left), spine(right)
            if isinstance(head, Meta) or isinstance(other_head, Meta):
                return self._flexible(left, right, mode)
            if isinstance(left, Binder) and isinstance(right, Binder):
                return self._binders(left, right, mode)
            alike = type(head) is not Lam and head == other_head and len(args) == len(other_args)
            if alike and self._is_rigid(head):
                return self._arguments(args, other_args, mode)
            answer = Answer.NO
            if alike:
                if mode is Mode.CAUTIOUS and type(head) is Sym and self.signature.rules(head.name):
                    return Answer.STUCK
                answer = self._try_arguments(left, right, mode)
                if answer is Answer.YES:
                    return answer
            reduced = self._reduce(left, right)
            if reduced is None:
                return Answer.STUCK if self._may_reduce(left) or self._may_reduce(right) else answer
            left, right = self.resolve(reduced[0], unfold=True), self.resolve(reduced[1], unfold=True)
        return Answer.YES

    def _is_rigid(self, head: Term) -> bool:
        return type(head) is Pi or type(head) is Lam or is_rigid(self.signature, head)

    def _may_reduce(self, term: Term) -> bool:
        return term.holes and not self._is_rigid(spine(term)[0])

    def _reduce(self, left: Term, right: Term) -> tuple[Term, Term] | None:
        """Unfolds the later definition first, since it may be written with the earlier one; then uses rules."""
        ranks = self._rank(left), self._rank(right)
        if max(ranks) >= 0:
            if ranks[0] >= ranks[1]:
                left = unfold_head(self.signature, left) or left
            if ranks[1] >= ranks[0]:
                right = unfold_head(self.signature, right) or right
            return left, right
        reduced = whnf(self.signature, left), whnf(self.signature, right)
        return None if reduced == (left, right) else reduced

    def _rank(self, term: Term) -> int:
        head, args = spine(term)
        if type(head) is Sym:
            return -1 if self.signature[head.name].body is None else self.signature.position(head.name)
        unfolds = (type(head) is Lam and bool(args)) or not self._is_rigid(head)
        return len(self.signature) if unfolds else -1

    def _try_arguments(self, left: Term, right: Term, mode: Mode) -> Answer:
        answer = self._failed.get((left, right, mode))
        if answer is None:
            mark = self.mark()
            answer = self._arguments(spine(left)[1], spine(right)[1], mode)
            if answer is Answer.STUCK and self.mark() > mark:  # a later argument may have solved an earlier one
                answer = self._arguments(spine(left)[1], spine(right)[1], mode)
            if answer is not Answer.YES:
                self.undo(mark)
                self._failed[left, right, mode] = answer
        return answer

    def _arguments(self, lefts: Sequence[Term], rights: Sequence[Term], mode: Mode) -> Answer:
        result = Answer.YES
        for left, right in zip(lefts, rights, strict=True):
            answer = self._unify(left, right, mode)
            if answer is Answer.NO:
                return answer
            if answer is Answer.STUCK:
                result = answer
        return result

    def _binders(self, left: Binder, right: Binder, mode: Mode) -> Answer:
        domains = self._unify(left.domain, right.domain, mode) if type(left) is type(right) else Answer.NO
        if domains is Answer.NO:
            return domains
        variable, body = open_binder(right if left.name == "_" else left)
        if left.name == "_":
            bodies = self._unify(instantiate(left.body, (variable,)), body, mode)
        else:
            bodies = self._unify(body, instantiate(right.body, (variable,)), mode)
        return domains if bodies is Answer.YES else bodies

    def _flexible(self, left: Term, right: Term, mode: Mode) -> Answer:
        (head, args), (other_head, other_args) = spine(left), spine(right)
        guessing = mode in (Mode.ABSTRACT, Mode.IMITATE)
        if head is other_head:
            mark = self.mark()
            same = len(args) == len(other_args) and self._arguments(args, other_args, mode) is Answer.YES
            if same and (guessing or self.mark() == mark):
                return Answer.YES
            self.undo(mark)
            return Answer.STUCK
        sides = [(head, args, right), (other_head, other_args, left)]
        options = [(hole, given, value) for hole, given, value in sides if type(hole) is Meta]
        options.sort(key=lambda side: (side[0].is_goal, not side[0].origin.any_sort, -side[0].horizon))
        for hole, given, value in options:
            if _is_pattern(hole, given):
                answer = self._solve_pattern(hole, given, value, guessing)
                if answer is Answer.YES or (answer is Answer.NO and not isinstance(spine(value)[0], Meta)):
                    return answer
        for hole, given, value in options if guessing else ():
            if given and self._guess(hole, given, value, mode):
                return Answer.YES
        return Answer.STUCK

    def _solve_pattern(self, hole: Meta, args: Sequence[Term], value: Term, guessing: bool) -> Answer:
        variables = [arg for arg in args if isinstance(arg, Var)]
        # There is no η, so `?P x = Q x` has two solutions. Wait for a problem that tells them apart.
        while len(variables) > hole.raised and type(value) is App and value.args[-1] is variables[-1]:
            shorter = apply(value.head, value.args[:-1])
            if occurs(variables[-1], shorter):
                break
            if not guessing:
                return Answer.STUCK
            value, variables = shorter, variables[:-1]
        if value is KIND or (is_kind(value) and not hole.origin.any_sort):
            return Answer.NO
        mark, certain = self.mark(), True
        for attempt in range(3):  # reduction may remove what is out of scope
            value = value if attempt == 0 else beta_normal(value) if attempt == 1 else normalise(self.signature, value)
            try:
                solution = self._function(hole, variables, value) if variables else value
                if solution is None:
                    return Answer.STUCK
                self.assign(hole, solution)
            except OutOfScope as problem:
                self.undo(mark)
                certain = problem.certain and not self._may_reduce(value)
            else:
                return Answer.YES
        return Answer.NO if certain else Answer.STUCK

    def _function(self, hole: Meta, variables: Sequence[Var], body: Term) -> Term | None:
        """`fun variables => body`, with the domains that the type of `hole` gives."""
        oldest = min([variable.newest for variable in variables])

        def open_lets(part: Term, _depth: int) -> Term | None:
            if part.newest <= oldest:
                return part
            return transform(part.value, open_lets) if isinstance(part, Var) and part.value is not None else None

        body = self.expose(transform(body, open_lets), [v for v in variables if v.newest >= hole.horizon])
        binders = self._domains(hole, variables)
        if binders is None:
            return None
        body = abstract(body, variables)
        for level in reversed(range(len(variables))):
            domain = abstract(self.resolve(binders[level].domain, unfold=True), variables[:level])
            body = Lam(variables[level].name, domain, body)
        return body

    def _domains(self, hole: Meta, args: Sequence[Term]) -> list[Pi] | None:
        binders, rest = [], hole.type
        for arg in args:
            product = rest if type(rest) is Pi else self.whnf(rest)
            if type(product) is not Pi:
                return None
            binders.append(product)
            rest = instantiate(product.body, (arg,))
        return binders

    def _guess(self, hole: Meta, args: Sequence[Term], value: Term, mode: Mode) -> bool:
        mark = self.mark()
        if mode is Mode.ABSTRACT and type(args[-1]) is Meta and is_kind(self.resolve(hole.type)):
            args = self._with_subject(args, value)
        own = args[hole.raised :]
        present = any(not arg.holes and _replace(value, {arg: STAR}) is not value for arg in own)
        methods = (
            [self._abstract, self._imitate] if mode is Mode.ABSTRACT and present else [self._imitate, self._abstract]
        )
        for method in methods:
            if method(hole, args, value, mode):
                return True
            self.undo(mark)
        return False

    def _with_subject(self, args: Sequence[Term], value: Term) -> Sequence[Term]:
        """`?P ?n` is the conclusion of an induction principle: take for `?n` the last variable that fits."""
        for variable in reversed(free_variables(value)):
            mark = self.mark()
            pairs = (self.type_of(args[-1]), args[-1]), (variable.type, variable)
            if type(variable) is Var and self._arguments(*pairs, Mode.PLAIN) is Answer.YES:
                return [*args[:-1], variable]
            self.undo(mark)
        return args

    def _imitate(self, hole: Meta, args: Sequence[Term], value: Term, mode: Mode) -> bool:
        if len(args) <= hole.raised:
            return False
        mark = self.mark()
        head, other_args = spine(value)
        if other_args and type(head) is not Guard:
            function, other = apply(hole, args[:-1]), apply(head, other_args[:-1])
            lefts, rights = (self.type_of(function), function, args[-1]), (self.type_of(other), other, other_args[-1])
            if self._arguments(lefts, rights, mode) is Answer.YES:
                return True
            self.undo(mark)
        reduced = self.whnf(value)
        return reduced != value and self._imitate(hole, args, reduced, mode)

    def _abstract(self, hole: Meta, args: Sequence[Term], value: Term, _mode: Mode) -> bool:
        if holes_in(*args) or value is KIND or (is_kind(value) and not hole.origin.any_sort):
            return False
        variables: list[Var] = []
        rest = hole.type
        for arg in args:
            product = self.whnf(rest)
            if type(product) is not Pi:
                return False
            name = arg.name if isinstance(arg, Var) else "x" if product.name == "_" else product.name
            variables.append(Var(name, product.domain))
            rest = instantiate(product.body, (variables[-1],))
        value = self.expose(value, [arg for arg in args if isinstance(arg, Var) and arg.newest >= hole.horizon])
        solution = self._function(hole, variables, _replace(value, dict(zip(args, variables, strict=True))))
        if solution is None:
            return False
        if len(args) == 1 > hole.raised and type(solution) is Lam:
            solution = eta_short(solution)
        try:
            self.assign(hole, solution)
        except OutOfScope:
            return False
        return is_kind(value) or self.is_well_typed(self.resolve(solution, unfold=True))

    def is_well_typed(self, term: Term) -> bool:
        """False only where the kernel says so: holes other than goals give a term the benefit of the doubt."""
        variables = needed_variables(term)
        goals = {it for it in variables if type(it) is Meta and not it.horizon and it not in self.solutions}
        if any(variable.holes and variable not in goals for variable in variables):
            return True
        try:
            Checker(self.signature, variables).infer(term)
        except Refusal as refusal:
            if refusal.code is not Code.TYPE:
                raise
            return False
        return True


def _is_pattern(hole: Meta, args: Sequence[Term]) -> bool:
    """Whether the arguments are distinct variables that the hole cannot otherwise see."""
    fresh = {id(arg) for arg in args if type(arg) is Var and arg.value is None and arg.newest >= hole.horizon}
    return len(fresh) == len(args)


def _replace(term: Term, replacements: dict[Term, Term]) -> Term:
    return transform(term, lambda part, _depth: replacements.get(part))
