"""Stores a checked module, and recalls it.

Its file is named after a digest of the product's code, `--strict`, its path and its text. The file holds a checksum of
that name and the rest, a line of JSON with what it was checked against, and the archives. It is read and verified
whole, so nothing can be found damaged later, when a proof is decoded.

A helper of `match` that modules share (see `session/helpers.py`) belongs to none of them. It has an archive of its own,
and each module that uses it carries a copy.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from hashlib import blake2b

from cacrepl.admission.theory import Theory
from cacrepl.session.cache.archive import ORIGIN, OWNER, Archive
from cacrepl.session.cache.fingerprint import code_is_unchanged, fingerprint
from cacrepl.session.cache.folder import Folder
from cacrepl.session.context import Host
from cacrepl.session.entries import Origin, Request
from cacrepl.session.state import Module, Step

_DIGEST_LENGTH = 40

_Helper = tuple[str, tuple[Module, ...], Theory]  # its name, the modules that it stands on, and the theory with it


class Slot:
    """The place in the cache of one text of one module."""

    def __init__(self, host: Host, folder: Folder, name: str, origin: Origin, path: str, text: str) -> None:
        self._archives = host.archives
        self._folder = folder
        self._name = name
        self._origin = origin
        self._path = path
        self._text = text

    def recall(self, imported: Callable[[Request], Module | None]) -> Module | None:
        """None unless each import gives the very module that this one was checked against."""
        content = self._folder.read(self._name)
        stamp, body = _digest(self._name, content[_DIGEST_LENGTH:]), content[_DIGEST_LENGTH:]
        if content[:_DIGEST_LENGTH] != stamp.encode():
            return None
        header, _, rest = body.partition(b"\n")
        imports, helpers = json.loads(header)
        consulted = []
        for (text, quoted, alias, hiding), expected in imports:
            request = Request(text, quoted, alias, tuple(hiding))
            module = imported(request)
            if module is None or module not in self._archives or self._archives[module].stamp != expected:
                return None
            consulted.append((request, module))
        foundations = self._reach([module for _, module in consulted])
        for name, homes, size in helpers:
            archive = self._recalled_helper(name, homes, rest[:size], foundations)
            if archive is None:
                return None
            foundations, rest = foundations | archive.reach, rest[size:]
        archive = Archive(stamp, rest, foundations)
        archive.objects[ORIGIN] = self._origin
        return self._owning(archive, Module(self._path, self._text, tuple(consulted), archive.opened()))

    def store(self, module: Module) -> None:
        """Not one with a refused import under `fail`, which rests on why it was refused."""
        imports = [other for _, other in module.consulted if other is not None and other in self._archives]
        if not self._folder.is_writable or len(imports) < len(module.consulted) or not code_is_unchanged():
            return
        from cacrepl.session.cache.encoder import Encoder, Unlisted

        steps = _oldest_first(module.step)
        foundations, helpers, contents = self._reach(imports), [], []
        try:
            for name, homes, theory in _helpers_in([step.state.theory for step in steps], foundations):
                archive = self._archived_helper(name, homes, theory, foundations)
                if archive.stamp not in foundations:
                    helpers.append([name, [self._archives[home].stamp for home in homes], len(archive.content)])
                    contents.append(archive.content)
                    foundations |= archive.reach
            encoder = Encoder(foundations.values(), self._origin)
            # The last state is written whole, as it is read most. Each of the others only adds to the one before.
            for part in module.step.state, *steps:
                encoder.reference(part)
            content = encoder.content(module.step)
        except Unlisted:
            return
        checked_against = [(request, self._archives[other].stamp) for request, other in module.consulted if other]
        body = b"".join([json.dumps([checked_against, helpers]).encode(), b"\n", *contents, content])
        archive = Archive(_digest(self._name, body), content, foundations)
        archive.objects |= encoder.objects
        self._owning(archive, module)
        self._folder.write(self._name, archive.stamp.encode() + body)

    def _owning(self, archive: Archive, module: Module) -> Module:
        archive.objects[OWNER] = module
        self._archives[module] = archive
        return module

    def _reach(self, owners: Iterable[Module | Theory]) -> dict[str, Archive]:
        return {stamp: archive for owner in owners for stamp, archive in self._archives[owner].reach.items()}

    def _recalled_helper(
        self, name: str, home_stamps: list[str], content: bytes, foundations: Mapping[str, Archive]
    ) -> Archive | None:
        """None if this process has the helper already, and in another form."""
        homes = tuple([foundations[stamp].objects[OWNER] for stamp in home_stamps])
        stamp, known = _digest(name, content), homes[0].helpers.get((name, homes[1:]))
        if known is not None:
            archive = self._archived_helper(name, homes, known, foundations)
            return archive if archive.stamp == stamp else None
        archive = Archive(stamp, content, foundations)
        theory = archive.opened()
        archive.reach = self._beneath(homes, theory, foundations) | {stamp: archive}
        self._archives[theory] = archive
        homes[0].helpers[name, homes[1:]] = theory
        return archive

    def _archived_helper(
        self, name: str, homes: Sequence[Module], theory: Theory, foundations: Mapping[str, Archive]
    ) -> Archive:
        if theory not in self._archives:
            from cacrepl.session.cache.encoder import Encoder

            beneath = self._beneath(homes, theory, foundations)
            encoder = Encoder(beneath.values())
            content = encoder.content(theory)
            archive = Archive(_digest(name, content), content, beneath)
            archive.objects |= encoder.objects
            self._archives[theory] = archive
        return self._archives[theory]

    def _beneath(self, homes: Sequence[Module], theory: Theory, known: Mapping[str, Archive]) -> dict[str, Archive]:
        """The archives of a helper's modules, and of the other helpers that it uses."""
        used = [other for _, _, other in _helpers_in([theory], known) if other is not theory]
        return self._reach([*homes, *[other for other in used if other in self._archives]])


def slot_of(host: Host, origin: Origin, path: str, text: str) -> Slot | None:
    code = host.cache and fingerprint()
    if host.cache is None or not code:
        return None
    return Slot(host, host.cache, _digest(json.dumps([host.strict, path, text]), code), origin, path, text)


def _digest(label: str, content: bytes) -> str:
    digest = blake2b(label.encode(), digest_size=_DIGEST_LENGTH // 2)
    digest.update(content)
    return digest.hexdigest()


def _oldest_first(last: Step) -> list[Step]:
    steps = [last]
    while (previous := steps[-1].previous) is not None:
        steps.append(previous)
    return steps[::-1]


def _helpers_in(theories: Sequence[Theory], archives: Mapping[str, Archive]) -> list[_Helper]:
    """Those that stand on the archived modules and are in one of the theories, each after those that it uses."""
    modules: list[Module] = [archive.objects[OWNER] for archive in archives.values() if OWNER in archive.objects]
    found = [
        (name, (home, *others), theory)
        for home in modules
        for (name, others), theory in home.helpers.items()
        if all(other in modules for other in others) and any(name in it.signature for it in theories)
    ]
    return sorted(found, key=lambda helper: (len(helper[2].signature), helper[0]))
