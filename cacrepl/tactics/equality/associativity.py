"""Other ways to bracket a term, where a symbol has a rule that moves brackets: `b + c` is in `a + b + c`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import App, Term, Var, apply, head_name, spine


def regroupings(signature: Signature, pattern: Term, target: Term) -> Iterator[tuple[Term, Term]]:
    """`target` with a run of as many operands as `pattern` has in brackets, for each run; and `pattern` to match."""
    rules = signature.rules(head_name(pattern) or "")
    rule = next((rule for rule in rules if _associates(rule)), None)
    if rule is None or len(spine(pattern)[1]) != len(rule.patterns):
        return
    chains = _Chains(pattern, nests_left=type(rule.patterns[-2]) is not App)
    wanted = chains.operands(pattern)
    seen: set[tuple[Term, ...]] = set()
    for part in subterms(target):
        operands = chains.operands(part)
        for start in range(len(operands) - len(wanted) + 1):
            run = operands[start : start + len(wanted)]
            if run not in seen and not any(operand.loose for operand in run):
                seen.add(run)
                yield chains.regrouped(target, run), chains.joined(pattern, wanted)


def _associates(rule: Rule) -> bool:
    """Whether it is `f x (f y z) --> f (f x y) z` or the reverse, after any leading arguments."""
    if len(rule.patterns) < 2:
        return False
    chains = _Chains(rule.lhs, nests_left=True)
    operands = chains.operands(rule.lhs)
    distinct = {operand for operand in operands if isinstance(operand, Var)}
    return len(distinct) == len(operands) == 3 and chains.operands(rule.rhs) == operands


class _Chains:
    """The applications of the head of `sample`, whose last two arguments are the operands."""

    def __init__(self, sample: Term, nests_left: bool) -> None:
        self._head, args = spine(sample)
        self._arity = len(args)
        self._nests_left = nests_left

    def _is_link(self, term: Term) -> bool:
        return type(term) is App and term.head == self._head and len(term.args) == self._arity

    def operands(self, term: Term) -> tuple[Term, ...]:
        found, pending = [], [term]
        while pending:
            part = pending.pop()
            if self._is_link(part):
                pending += spine(part)[1][:-3:-1]
            else:
                found.append(part)
        return tuple(found)

    def joined(self, link: Term, operands: Sequence[Term]) -> Term:
        """Bracketed as the rule would leave them, with the leading arguments of `link`."""
        function = apply(self._head, spine(link)[1][:-2])
        result, *rest = operands if self._nests_left else operands[::-1]
        for operand in rest:
            result = apply(function, (result, operand) if self._nests_left else (operand, result))
        return result

    def regrouped(self, term: Term, run: tuple[Term, ...]) -> Term:
        def visit(part: Term, _depth: int) -> Term | None:
            if not self._is_link(part):
                return None
            operands, grouped, start = self.operands(part), [], 0
            while start < len(operands):
                is_run = operands[start : start + len(run)] == run
                grouped.append(self.joined(part, run) if is_run else transform(operands[start], visit))
                start += len(run) if is_run else 1
            return part if tuple(grouped) == operands else self.joined(part, grouped)

        return transform(term, visit)
