"""The outline of a typing derivation: routine premises folded, long contexts named, repeated subtrees cited."""

from __future__ import annotations

from collections import Counter

from cacrepl.derivation.tree import Attempt, Conversion, Inference, Node, Scope, distinct_nodes, prefixes, tree_size
from cacrepl.elaboration.cases.helpers import Helper
from cacrepl.kernel.terms import Lam, Num, Sort, Sym, Term, Var, head_name, spine
from cacrepl.render.counting import counted
from cacrepl.render.views.outline import Outline, Row, all_rows
from cacrepl.render.views.sequences import SUMMARY, Narrator
from cacrepl.render.wrapping import JOINT, columns

_LONG_CONTEXT = 22
_LONG_TERM = 24
_ROW_TEXT = 120  # characters allowed for each row that is allowed
_LONGEST_FAILURE = 30
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

Part = Node | Attempt


def outline_of(root: Part, narrator: Narrator, detail: str, max_nodes: int) -> Outline:
    """`detail` is `folded`, `full` (every node, repeats cited) or `expanded` (repeats written out).

    A tree with too many rows, or too much text in them, is summarised by its last inferences.
    """
    folder = _Folder(root, narrator, detail, max_nodes)
    outline = folder.outline() if folder.whole else None
    if outline is None or sum([len(row.text) for row in all_rows(outline.rows)]) > _ROW_TEXT * max(max_nodes, 100):
        outline = _Folder(root, narrator.variant({}, narrator.limit // SUMMARY), detail, max_nodes // SUMMARY).outline()
        outline.caveats.append(f"this is a summary of a large tree; `set max_nodes {max_nodes * 5};` shows more")
    elif any(narrator.signs.more in row.text for row in all_rows(outline.rows)):
        outline.caveats.append(f"long terms are shortened; `set max_nodes {max(max_nodes, 200) * 5};` shows more")
    return outline


class _Folder:
    def __init__(self, root: Part, narrator: Narrator, detail: str, max_rows: int) -> None:
        self._outline = Outline("", [], narrator.signs)
        self._root = _near_failure(root, self._outline) if isinstance(root, Attempt) else root
        self._narrator = narrator
        self._folded = detail == "folded"
        self._cites = detail != "expanded"
        self._first: dict[Part, Row] = {}
        self._conversions: dict[Conversion, Row] = {}
        self._open: dict[Part, int] = {}  # the greatest depth at which each one shows its premises
        self._taken: set[str] = set()
        self.whole = self._choose(max_rows)

    def outline(self) -> Outline:
        outline = self._outline
        self._abbreviate(outline)
        outline.rows = [self._row(self._root, 0)]
        self._write_contexts(outline)
        outline.title = f"derive {outline.rows[0].statement}"
        if isinstance(self._root, Node):
            self._write_notes(self._root, outline)
        return outline

    def _shown(self, part: Part) -> tuple[Inference | None, tuple[Part, ...]]:
        """The rule to name and the premises to show."""
        if not self._folded or isinstance(part, Attempt):
            return part.rule, part.premises
        inner = part
        while inner.rule is Inference.WEAK:
            inner = inner.premises[0]
        if isinstance(part.term, Sort | Sym | Var) and inner.rule is not Inference.CONV:
            return inner.rule, ()
        if inner is not part:
            return part.rule, (inner,)
        if part.rule is Inference.APP and type(part.term) is Num and part is not self._root:
            return part.rule, ()
        if parts := self._parts_of_match(part):
            return part.rule, parts
        return part.rule, part.premises[:1] if part.rule in (Inference.ABS, Inference.CONV) else part.premises

    def _parts_of_match(self, node: Node) -> tuple[Node, ...]:
        """The derivations of the scrutinees and the branches, which (app) passes to the helper one by one."""
        helper = self._narrator.printer.signature.get(head_name(node.term) or "")
        if node.rule is not Inference.APP or not isinstance(helper, Helper) or len(spine(node.term)[1]) != helper.arity:
            return ()
        parts: list[Node] = []
        while len(parts) < helper.arity - helper.hidden and node.premises:
            if node.rule is Inference.APP:
                parts.insert(0, node.premises[-1])
            node = node.premises[0]
        return tuple(parts)

    def _choose(self, max_rows: int) -> bool:
        """Opens whole levels, from the conclusion up, while the rows stay within the limit. True if all do."""
        level, rows, depth = Counter([self._root]), 1, 0
        while level:
            above: Counter[Part] = Counter()
            for part, count in level.items():
                for premise in self._shown(part)[1]:
                    above[premise] += 1 if self._cites else count
            rows += above.total()
            if rows > max_rows:
                return False
            self._open.update(dict.fromkeys(level, depth))
            level = Counter({part: count for part, count in above.items() if not (self._cites and part in self._open)})
            depth += 1
        return True

    def _abbreviate(self, outline: Outline) -> None:
        """Names the long abstractions that are passed as arguments, since types repeat them again and again."""
        parts = [premise for part in self._open for premise in (part, *self._shown(part)[1])]
        scopes = {part.scope: None for part in parts}
        self._taken = {prefix.variable.name for scope in scopes for prefix in prefixes(scope)}
        names: dict[Term, str] = {}
        for part in self._open:
            argument = part.premises[-1].term if part.rule is Inference.APP else None
            if type(argument) is Lam and argument not in names and len(self._narrator.text(argument)) > _LONG_TERM:
                names[argument] = self._name("M", len(names))
        self._narrator = self._narrator.variant(names, self._narrator.limit)
        outline.abbreviations = [f"{name} = {self._narrator.text(term)}" for term, name in names.items()]

    def _row(self, part: Part, depth: int) -> Row:
        narrator = self._narrator
        rule, premises = self._shown(part)
        term = narrator.printer.brief(part.term, narrator.limit, known=part.type is not None)
        statement = f"{term}{JOINT}: {'?' if part.type is None else narrator.text(part.type)}"
        row = Row("", rule or "", part=part, statement=statement)
        if (
            rule is Inference.APP
            and isinstance(part, Node)
            and type(part.term) is Num
            and (part.repeat or not premises)
        ):
            row.remark = "(a numeral)" if self._folded else "(once for each successor)"
        elif self._folded and isinstance(part, Node) and self._parts_of_match(part):
            row.remark = "(once for each part)"
        if premises and self._cites and part in self._first:
            row.same_as = self._first[part]
        elif isinstance(part, Attempt) or (part in self._open and (self._cites or depth <= self._open[part])):
            self._first[part] = row
            row.children = [self._row(premise, depth + 1) for premise in premises]
            if isinstance(part, Node) and part.conversion is not None:
                row.children.append(self._conversion(part.conversion))
            elif isinstance(part, Attempt) and part.obstacle is not None:
                obstacle = narrator.printer.message(part.obstacle)
                row.children.append(Row(f"{narrator.signs.failure} {obstacle}"))
        elif premises:
            row.remark = "(premises not shown)"
        return row

    def _conversion(self, conversion: Conversion) -> Row:
        if self._cites and conversion in self._conversions:
            return Row(self._conversions[conversion].text, same_as=self._conversions[conversion])
        row = self._conversions[conversion] = self._narrator.conversion(conversion)
        return row

    def _write_contexts(self, outline: Outline) -> None:
        judgements = [row for row in all_rows(outline.rows) if row.statement]
        scopes = {prefix: None for scope in {row.scope: None for row in judgements} for prefix in prefixes(scope)}
        for scope in scopes:
            outline.bindings[scope] = f"{scope.variable.name} : {self._narrator.text(scope.variable.type)}"
        names: dict[Scope | None, str] = {}
        # Shortest first, so that each context is written as an extension of the longest one that has a name.
        for used in sorted({row.scope: None for row in judgements}, key=lambda scope: len(prefixes(scope))):
            text = _context(used, names, outline)
            if columns(text) > _LONG_CONTEXT:
                names[used] = self._name(outline.signs.context, len(names))
                outline.contexts.append(f"{names[used]} = {text}")
        for row in judgements:
            row.text = f"{_context(row.scope, names, outline)} {outline.signs.turnstile} {row.statement}".lstrip()

    def _name(self, letter: str, count: int) -> str:
        number = str(count or "")
        printer = self._narrator.printer
        name = letter + (number.translate(_SUBSCRIPTS) if printer.unicode else number)
        while name in self._taken or name in printer.signature:
            name += "'"
        return name

    def _write_notes(self, root: Node, outline: Outline) -> None:
        nodes, size = distinct_nodes(root), tree_size(root)
        conversions = [node.conversion for node in nodes if node.conversion is not None]
        note = f"verified: {counted(size, 'node')}"
        if size != len(nodes):
            note += f", {len(nodes):,} different"
        if self._folded and self.whole and len(nodes) > len(self._first):
            note += "; `set detail full;` shows them all"
        outline.summary, outline.caveats = note, self._narrator.caveats(conversions)


def _context(scope: Scope | None, names: dict[Scope | None, str], outline: Outline) -> str:
    parts = []
    while scope is not None and scope not in names:
        parts.append(outline.bindings[scope])
        scope = scope.parent
    return ", ".join([*([] if scope is None else [names[scope]]), *parts[::-1]])


def _near_failure(root: Attempt, outline: Outline) -> Attempt:
    path = root.path
    if len(path) > _LONGEST_FAILURE:
        outline.preface.append(f"(the last {counted(len(path) - _LONGEST_FAILURE, 'inference')} are left out)")
    return path[-_LONGEST_FAILURE:][0]
