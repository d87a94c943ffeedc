"""Outlines of reductions: sequences, conversions, lists of redexes and graphs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cacrepl.derivation.meeting import first_difference
from cacrepl.derivation.reduction import STRATEGIES, Graph, Run
from cacrepl.derivation.tree import Conversion, Reduction
from cacrepl.elaboration.cases.helpers import is_helper_name
from cacrepl.kernel.stepper import Position, Reason, Redex, subterm
from cacrepl.kernel.terms import Term
from cacrepl.render.counting import counted
from cacrepl.render.terms import BRIEF, Printer
from cacrepl.render.views.outline import Link, Outline, Row, signs_for
from cacrepl.render.wrapping import JOINT
from cacrepl.render.writing.cases import step_name

_DEEP = 100  # a mark that is deeper than this is shown with its near surroundings only
_SURROUNDINGS = 6
_VALUE = 60
SUMMARY = 5  # what is too large to show is summarised in this fraction of the limit


class Narrator:
    """Terms are shortened after about `limit` characters."""

    def __init__(self, printer: Printer, max_steps: int, limit: int = BRIEF) -> None:
        self.printer = printer
        self.signs = signs_for(printer.unicode)
        self.limit = limit
        self._max_steps = max_steps

    def variant(self, abbreviations: Mapping[Term, str], limit: int) -> Narrator:
        return Narrator(self.printer.variant(self.printer.unicode, abbreviations), self._max_steps, limit)

    def text(self, term: Term) -> str:
        return self.printer.brief(term, self.limit)

    def reason(self, redex: Redex) -> str:
        if redex.rule is not None:
            return step_name(self.printer.signature, redex.rule) or self.printer.rule(redex.rule)
        return (
            self.signs.beta if redex.reason is Reason.BETA else f"{self.signs.delta} (unfold {self.text(redex.term)})"
        )

    def explanation(self, redex: Redex) -> str:
        values = {} if redex.rule is not None and is_helper_name(redex.rule.head) else redex.substitution
        named = list(values) if redex.rule is None else self.printer.rule_variables(redex.rule)
        pairs = [
            f"{variable.name} := {self.printer.brief(values[variable], _VALUE, known=True)}"
            for variable in named
            if variable in values and variable.name != "_"
        ]
        substitution = [f"with {', '.join(pairs)}"] if pairs else []
        return JOINT.join([self.reason(redex), *substitution, f"({self.place(redex.position)})"])

    def place(self, position: Position) -> str:
        if len(position) > 12:
            return f"at {_dotted(position[:4])}{self.signs.more}{_dotted(position[-4:])}, {len(position):,} deep"
        return f"at {_dotted(position)}" if position else "at the top"

    def conversion(self, conversion: Conversion, *, branches: bool = False) -> Row:
        """Without `branches`, a side that takes no step gets no row."""
        sides = conversion.left, conversion.right
        row = Row(f"{self.text(sides[0].terms[0])}{JOINT}{self.signs.converts} {self.text(sides[1].terms[0])}")
        shown = conversion.length
        if conversion.cut or shown > self._max_steps:
            shown = max(self._max_steps // SUMMARY, 1)
        moving = [side for side in sides if side.steps]
        if len(moving) == 1 and not branches and not conversion.cut:
            direction = "left to right" if sides[0].steps else "right to left"
            row.remark = f"({counted(conversion.length, 'step')}, {direction})"
            row.links = self._links(moving[0], shown, False)
            return row
        for name, side in zip(("left", "right"), sides, strict=True):
            end = self.signs.more if conversion.cut else self.text(side.terms[-1])
            length = counted(len(side.steps), "step") if side.steps else "no step"
            branch = Row(
                f"{self.text(side.terms[0])}{JOINT}{self.signs.reduces}* {end}" if branches else f"{name} side"
            )
            branch.remark = f"({length} so far)" if conversion.cut else f"({length})"
            branch.links = self._links(side, shown, conversion.cut) if side.steps else []
            row.children.append(branch)
        return row

    def caveats(self, conversions: Sequence[Conversion]) -> list[str]:
        """What was left out of them, and how to see it."""
        longest = max([conversion.length for conversion in conversions], default=0)
        if any(conversion.cut for conversion in conversions):
            return [
                f"a conversion is cut: its sides had not met after {counted(longest, 'step')}; those steps are "
                "verified, and the normaliser found that the sides do meet; "
                f"`set max_steps {max(self._max_steps * 10, 100)};` shows more"
            ]
        if longest > self._max_steps:
            return [f"a conversion of {counted(longest, 'step')} is shortened; `set max_steps {longest};` shows them"]
        return []

    def why(self, conversion: Conversion) -> Outline:
        row = self.conversion(conversion, branches=True)
        summary = ""
        if not conversion.length and not conversion.cut:
            row.children, summary = [], "the two sides are the same term, so no step is needed"
        elif not conversion.cut:
            meeting = self.printer.brief(conversion.left.terms[-1], _VALUE)
            summary = f"the sides meet in `{meeting}` after {counted(conversion.length, 'step')}, all verified"
        return Outline(f"why {row.text}", [row], self.signs, summary=summary, caveats=self.caveats([conversion]))

    def run(self, run: Run) -> Outline:
        length = len(run.reduction.steps)
        taken = f"{counted(length, 'step')} of {STRATEGIES[run.strategy]}"
        if run.repeats is not None:
            earlier = f"the term after step {run.repeats}" if run.repeats else "the first term"
            note = f"cut after {taken}: this is {earlier} again, so the reduction never ends"
        elif run.cut:
            note = f"cut after {taken}; `set max_steps {length * 4};` goes further"
        elif run.normal:
            note = f"normal form after {taken}" if length else "this is a normal form already"
        else:
            note = f"stops after {taken}, which leaves the other redexes alone; `set strategy normal;` reduces them"
        row = Row("", links=self._links(run.reduction, length, False))
        return Outline(f"steps {self.text(run.reduction.terms[0])}", [row], self.signs, caveats=[note])

    def choices(self, term: Term, redexes: Sequence[Redex], taken: Redex | None) -> Outline:
        """`redexes` has one more than can be shown if there are more."""
        shown = redexes[: self._max_steps]
        links = [
            Link(f"{number}.", self._marked(term, redex.position), self.explanation(redex))
            for number, redex in enumerate(shown, 1)
        ]
        if not redexes:
            links, note = [Link("", self.text(term))], "this is a normal form: there is no redex"
        elif len(redexes) == 1:
            note = "`step 1;` contracts this redex"
        else:
            note = f"`step N;` contracts one of these {len(shown)} redexes"
            if len(shown) < len(redexes):
                note += f"; the list is cut, and `set max_steps {len(shown) * 4};` lengthens it"
        preface = [f"contracted by {self.explanation(taken)}"] if taken else []
        return Outline("step", [Row("", links=links)], self.signs, preface, caveats=[note])

    def difference(self, left: Term, right: Term) -> Outline:
        position = first_difference(left, right)
        links = [
            Link("left: ", self._marked(left, position)),
            Link("right:", self._marked(right, position), f"the first difference, {self.place(position)}"),
        ]
        return Outline("", [Row("", links=links)], self.signs, ["their normal forms are"])

    def graph(self, graph: Graph) -> Outline:
        rows = []
        for number, (term, edges) in enumerate(zip(graph.terms, graph.edges, strict=True)):
            row = Row(f"({number + 1}) {self.text(term)}")
            for redex, target in edges:
                step = f"{self.signs.reduces} ({target + 1}) by {self.reason(redex)}"
                row.children.append(Row(step, remark=f"({self.place(redex.position)})"))
            if number in graph.unfinished:
                row.remark = "(has steps that are not shown)"
            elif not edges:
                row.remark = "(normal form)"
            rows.append(row)
        return Outline(f"graph {self.text(graph.terms[0])}", rows, self.signs, caveats=[verdict(graph)])

    def _links(self, reduction: Reduction, shown: int, cut: bool) -> list[Link]:
        steps, arrow = reduction.steps[:shown], self.signs.reduces
        links = [
            Link(arrow if number else "", self._marked(reduction.terms[number], step.position), self.explanation(step))
            for number, step in enumerate(steps)
        ]
        left_out = len(reduction.steps) - len(steps)
        links.append(Link(arrow if steps else "", self.text(reduction.terms[len(steps)])))
        if cut:
            links.append(Link(arrow, self.signs.more))
        elif left_out:
            links.append(Link(arrow, f"{self.signs.more} {counted(left_out, 'more step')}"))
            links.append(Link(arrow, self.text(reduction.terms[-1])))
        return links

    def _marked(self, term: Term, position: Position) -> str:
        if len(position) <= _DEEP:
            return self.printer.brief(term, self.limit, mark=position)
        near = subterm(term, position[:-_SURROUNDINGS])[0]
        text = self.printer.brief(near, self.limit, known=True, mark=position[-_SURROUNDINGS:])
        return f"{self.signs.more} ({text}) {self.signs.more}"


def _dotted(position: Position) -> str:
    return ".".join([str(turn) for turn in position])


def verdict(graph: Graph) -> str:
    size = f"{counted(len(graph.terms), 'term')} and {counted(sum([len(edges) for edges in graph.edges]), 'step')}"
    ends = [f"({number + 1})" for number in graph.normal_forms]
    findings = []
    if len(ends) > 1:
        findings.append(f"not confluent: {', '.join(ends)} are different normal forms")
    if graph.loops:
        findings.append("some paths go round for ever")
    if graph.unfinished:
        more = f"`set max_nodes {len(graph.terms) * 4};` shows more"
        return "; ".join([f"cut after {size}", *findings, more])
    if len(ends) == 1:
        findings.append(f"the only normal form is {ends[0]}" if findings else f"every path ends in {ends[0]}")
    return f"{size}; {'; '.join(findings)}"
