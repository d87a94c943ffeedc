"""Names for variables: as written, unless one would capture or be mistaken for something else in use."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from typing import cast

from cacrepl.kernel.occurrences import children
from cacrepl.kernel.terms import Binder, Bound, Sym, Term, Var


class Local:
    """A binder as it is written out. Its scope and its uses are places in the list of pieces."""

    __slots__ = ("end", "name", "start", "type", "uses", "value")

    def __init__(self, binder: Binder, value: Term | None = None) -> None:
        self.name = binder.name
        self.type = binder.domain
        self.value = value  # of a `let`
        self.start = self.end = 0
        self.uses: list[int] = []


Piece = str | Local | Var | Sym


class _Fresh:
    def __init__(self, taken: set[str]) -> None:
        self._taken = taken
        self._tried: dict[str, int] = {}

    def like(self, base: str) -> str:
        """`x` itself if it is free, then `x'`, `x1`, `x2` and so on."""
        name = base
        while name in self._taken:
            count = self._tried[base] = self._tried.get(base, -1) + 1
            name = f"{base}{count}" if count else f"{base}'"
        self._taken.add(name)
        return name


def spell(
    pieces: Sequence[Piece], scopes: Sequence[Local], variables: Sequence[Var], keywords: Collection[str] = ()
) -> str:
    """The text of `pieces`. `scopes` are the binders in the order that their scopes open.

    A name that could be taken for one of the `keywords` is put in brackets wherever it is used.
    """
    names = {place: piece for place, piece in enumerate(pieces) if type(piece) is not str}
    places: dict[str | int, list[int]] = {}  # by a symbol's name or a variable's identity, which hash quickly
    for place, piece in names.items():
        if type(piece) is not Local:
            places.setdefault(piece.name if type(piece) is Sym else id(piece), []).append(place)
    uses = {named: found for found in places.values() if isinstance(named := pieces[found[0]], Var | Sym)}
    clash = len({named.name for named in uses}) < len(uses)
    if clash or scopes:
        fresh = _Fresh({named.name for group in (uses, scopes, variables) for named in group})
        renamed = _tell_apart(uses, variables, fresh) if clash else {}
        _avoid_capture(scopes, {renamed.get(named, named.name): [found] for named, found in uses.items()}, fresh)
        if renamed:
            names = {place: renamed.get(it, it) if isinstance(it, Var) else it for place, it in names.items()}
    texts = cast("list[str]", list(pieces))
    for place, piece in names.items():
        texts[place] = piece if isinstance(piece, str) else piece.name
    if keywords:
        for place in [place for found in (*places.values(), *[local.uses for local in scopes]) for place in found]:
            if texts[place] in keywords and texts[place - 1] != "@":
                texts[place] = f"({texts[place]})"
    return "".join(texts)


def _tell_apart(used: Iterable[Var | Sym], variables: Sequence[Var], fresh: _Fresh) -> dict[Var | Sym, str]:
    """Of several things with one name, the one that the user would mean by it keeps it."""
    rank = {variable: -place for place, variable in enumerate(variables, 1)}
    renamed: dict[Var | Sym, str] = {}
    kept = set()
    for named in sorted(used, key=lambda named: rank.get(named, 0) if isinstance(named, Var) else -len(rank) - 1):
        if named.name in kept and named.name != "_":
            renamed[named] = fresh.like(named.name)
        kept.add(named.name)
    return renamed


def _avoid_capture(scopes: Sequence[Local], holders: dict[str, list[list[int]]], fresh: _Fresh) -> None:
    """`holders` has, for each name, the uses of what it has meant so far, innermost last."""
    around: list[Local] = []
    for local in scopes:
        while around and around[-1].end <= local.start:
            holders[around.pop().name].pop()
        if local.name == "_":
            if local.uses:
                local.name = fresh.like("x")
        elif hidden := holders.get(local.name):
            first = bisect_left(hidden[-1], local.start)
            if first < len(hidden[-1]) and hidden[-1][first] < local.end:
                local.name = fresh.like(local.name)
        holders.setdefault(local.name, []).append(local.uses)
        around.append(local)


class Dependence:
    """Whether a binder's body uses it. Asking this of every binder of a term takes one pass over the term."""

    def __init__(self) -> None:
        # Bit k says that the index `loose - 1 - k` occurs. Counting from the outside keeps the masks short.
        self._masks: dict[int, tuple[Term, int]] = {}

    def holds(self, binder: Binder) -> bool:
        body = binder.body
        return body.loose == 1 or (body.loose > 1 and bool(self._mask(body) >> body.loose - 1))

    def _mask(self, term: Term) -> int:
        masks, pending = self._masks, [term]
        while pending:
            part = pending[-1]
            if id(part) in masks:
                pending.pop()
                continue
            parts = children(part)
            if waiting := [child for child in parts if child.loose and id(child) not in masks]:
                pending += waiting
                continue
            mask = int(type(part) is Bound)
            for place, child in enumerate(parts):
                if child.loose:
                    inner, loose = masks[id(child)][1], child.loose
                    if place and isinstance(part, Binder):
                        loose -= 1
                        if inner >> loose:
                            inner ^= 1 << loose
                    mask |= inner << part.loose - loose
            masks[id(part)] = part, mask
        return masks[id(term)][1]
