"""The commands behind a state, as text."""

from __future__ import annotations

import os

from cacrepl.session.context import Host
from cacrepl.session.entries import Entry, Request
from cacrepl.session.files.library import LIBRARY, candidates
from cacrepl.session.state import Step

_GIST = 60


def script(host: Host, step: Step, target: str | None) -> str:
    """The commands as typed, but for imports that would mean another file from `target`, or from anywhere if None."""
    return "".join([_relocated(host, entry, target) + "\n" for entry in step.entries()])


def gist(text: str) -> str:
    """Enough of a command to know it by."""
    words = " ".join([line for line in text.split("\n") if not line.lstrip().startswith("//")]).split()
    line = " ".join(words)
    return line if len(line) <= _GIST else line[: _GIST - 3] + "..."


def _relocated(host: Host, entry: Entry, target: str | None) -> str:
    requests = [_request(host, request, path, target) for request, path in entry.imports]
    if requests == [request for request, _ in entry.imports]:
        return entry.text
    return "import " + " ".join(map(str, requests)) + ";"


def _request(host: Host, request: Request, path: str, target: str | None) -> Request:
    if target is None:
        return request if os.path.dirname(path) == LIBRARY and not request.quoted else _quoted(request, path)
    folder = os.path.dirname(target)
    found = (file for file in candidates(host, folder, request) if file == target or os.path.isfile(file))
    if next(found, None) == path:
        return request
    try:
        return _quoted(request, os.path.relpath(path, folder))
    except ValueError:  # on another drive
        return _quoted(request, path)


def _quoted(request: Request, path: str) -> Request:
    return request._replace(text=path.replace(os.sep, "/"), quoted=True)
