"""What imported symbols are called. A symbol's name in the signature is always one that can be written.

That is its plain name if it has been imported plainly, else `S.name` after `as S`, else `Module.name` if it is hidden.
So every message, listing and completion shows a name that parses back, without knowing of modules.
"""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.syntax.words import is_name


class Identity(NamedTuple):
    """A symbol or abbreviation, whatever it is called."""

    path: str  # of the module that declares it
    name: str  # as declared


class Names(NamedTuple):
    primary: str  # in the signature
    given: tuple[str, ...]  # by imports; an importer of this file gets these
    hidden: bool = False  # by `hiding`, so that only an import of its own module gives it its plain name again


Table = Mapping[Identity, Names]


@dataclass(frozen=True, slots=True, eq=False)
class Naming:
    """How a state differs from one whose imports were all plain."""

    unusual: Table = field(default_factory=dict)
    closed: frozenset[str] = frozenset()  # the modules whose notation has not been taken
    copied: frozenset[str] = frozenset()  # those admitted anew, which share no object with the module as checked

    @property
    def is_plain(self) -> bool:
        return not (self.unusual or self.closed or self.copied)

    def of(self, identity: Identity) -> Names:
        return self.unusual.get(identity) or plain(identity)


class Offer(NamedTuple):
    """The names that one import brings."""

    path: str
    table: Table
    alias: str | None
    hiding: Collection[str]


def plain(identity: Identity) -> Names:
    return Names(identity.name, (identity.name,))


def joined(ours: Table, own: Collection[str], offer: Offer) -> dict[Identity, Names]:
    """The table after the import. `own` are the names that the importer has declared."""
    table = dict(ours)
    for identity, theirs in offer.table.items():
        table[identity] = _with_offered(identity, ours.get(identity, Names("", ())), theirs.given, offer)
    taken = _taken_names(table, own)
    for identity, names in table.items():
        if not names.given:
            table[identity] = names._replace(primary=_hidden_name(identity, taken))
            taken.add(table[identity].primary)
    return table


def qualified_names(table: Table) -> dict[str, str]:
    unusual = [names for identity, names in table.items() if names != plain(identity)]
    return {name: names.primary for names in unusual for name in (names.primary, *names.given) if "." in name}


def changed_names(table: Table, folder: str) -> dict[str, str]:
    """Of the modules in `folder`: each name as declared, with the other that the signature has for it."""
    return {
        identity.name: names.primary
        for identity, names in table.items()
        if names.primary != identity.name and os.path.dirname(identity.path) == folder
    }


def _with_offered(identity: Identity, known: Names, offered: tuple[str, ...], offer: Offer) -> Names:
    given, hidden = list(known.given), known.hidden
    wanted = [name for name in offered if name not in offer.hiding]
    if offer.alias is not None:
        given += [f"{offer.alias}.{name}" for name in wanted]
    elif len(wanted) < len(offered):
        given, hidden = [name for name in (*given, *offered) if name not in offer.hiding], True
    elif not hidden or identity.path == offer.path:
        given, hidden = given + wanted, False
    primary = identity.name if identity.name in given else given[0] if given else ""
    return Names(primary, tuple(dict.fromkeys(given)), hidden)


def _taken_names(table: Table, own: Collection[str]) -> set[str]:
    """Refuses a name that would mean two things."""
    taken = set(own)
    for names in table.values():
        for name in names.given:
            if name in taken:
                raise clash(name)
            taken.add(name)
    return taken


def clash(name: str) -> Refusal:
    return Refusal(
        Code.SCOPE,
        Message("`{}` is declared both here and in the module", name),
        hint=Message("keep the two apart: follow the module's name by `as M`, or by `hiding {}`", name),
    )


def _hidden_name(identity: Identity, taken: Collection[str]) -> str:
    """With a capital, since `nat.pred` could be the end of `λn:nat.pred n`."""
    stem = re.sub(r"\W", "_", os.path.splitext(os.path.basename(identity.path))[0]).capitalize()
    qualifier = stem if is_name(stem) else "Module"
    candidates = (f"{qualifier}{number if number > 1 else ''}.{identity.name}" for number in count(1))
    return next(name for name in candidates if name not in taken)
