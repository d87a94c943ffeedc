"""The spellings of one term: with numerals, `let` and definitions, or with these written out."""

from functools import partial

from tests.soundness.text.tree import Node, applied, free_names, is_a, places, rebuilt, spine, substituted


def numerals_of(command):
    """The zero and the successor, if it is a `numerals` command."""
    is_numerals = isinstance(command, str) and command.startswith("numerals ")
    return tuple(command.rstrip(";").split()[1:]) if is_numerals else None


def with_numerals(term, zero, succ):
    if not isinstance(term, Node):
        return 0 if term == zero else term
    parts = [with_numerals(part, zero, succ) for part in term.parts]
    if term.kind == "apply" and parts[0] == succ and isinstance(parts[1], int):
        parts[:2] = [parts[1] + 1]
    return rebuilt(term, parts)


def without_numerals(term, zero, succ):
    if isinstance(term, Node):
        return rebuilt(term, [without_numerals(part, zero, succ) for part in term.parts])
    if isinstance(term, str):
        return term
    for _ in range(term):
        zero = applied(succ, zero)
    return zero


def without_let(term, *, as_redex=False):
    """Puts each value in place of its name. It stays as the argument of a β-redex, if unused or `as_redex`."""
    if not isinstance(term, Node):
        return term
    parts = [without_let(part, as_redex=as_redex) for part in term.parts]
    if term.kind != "let":
        return rebuilt(term, parts)
    type_, value, body = parts
    expanded = substituted(body, {term.name: value})
    if term.name in free_names(body) and not as_redex:
        return expanded
    return applied(Node("fun", (type_, expanded), "_"), value)


class WritingOut:
    """Writes out the commands of one program in turn. It must be told of each that is accepted."""

    def __init__(self):
        self._numerals = None
        self._bodies = {}

    def written_out(self, command):
        """In one or two ways. A `let` is a β-redex, whose annotation counts; but 7c needs one that is used expanded."""
        if isinstance(command, str):
            return [command]
        ways = [command.mapped(partial(self._term, as_redex=it), self._left_side) for it in (False, True)]
        return list(dict.fromkeys(ways))

    def accept(self, command):
        self._numerals = numerals_of(command) or self._numerals
        for it in () if isinstance(command, str) else command.declarations:
            # What is inferred in a body, or at its uses, might be inferred otherwise or not at all in its place.
            if it.body is not None and not _leaves_inference(it.body) and not _leaves_inference(it.type):
                self._bodies[it.name] = self._term(it.body)

    def _counted(self, term):
        return without_numerals(term, *self._numerals) if self._numerals else term

    def _term(self, term, *, as_redex=False):
        return substituted(without_let(self._counted(term), as_redex=as_redex), self._bodies)

    def _left_side(self, term):
        """No definition may head a rule, and no pattern is written with a binder."""
        head, *patterns = spine(self._counted(term))
        algebraic = {name: body for name, body in self._bodies.items() if _is_algebraic(body)}
        return applied(head, *[substituted(pattern, algebraic) for pattern in patterns])


def _leaves_inference(term):
    return any(part == "_" or (isinstance(part, Node) and part.implicit) for _, part, _ in places(term))


def _is_algebraic(term):
    return all(isinstance(part, str) or is_a(part, "apply") for _, part, _ in places(term))
