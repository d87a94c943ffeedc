"""What Tab offers at the prompt: its own shortcuts, and what any editor offers."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from functools import partial

from prompt_toolkit import completion
from prompt_toolkit.document import Document

from cacrepl.document.completion import Completer, Offer, Offers, paths
from cacrepl.session.context import Context
from cacrepl.session.session import Session

_LOAD = re.compile(r":(?:load|l)\s+(.*)")


class CacCompleter(completion.Completer):
    def __init__(
        self, session: Callable[[], Session], shortcuts: Callable[[], dict[str, str]], *, unicode: bool
    ) -> None:
        self._unicode = unicode
        self._session = session
        self._shortcuts = shortcuts

    def get_completions(
        self, document: Document, complete_event: completion.CompleteEvent
    ) -> Iterator[completion.Completion]:
        typed, offers = self._offers(document.text_before_cursor)
        for offer in offers:
            yield completion.Completion(offer.text, -len(typed), offer.label or None, offer.meaning)

    def _offers(self, before: str) -> Offers:
        if load := _LOAD.fullmatch(before):
            return paths(load[1], os.curdir)
        if re.fullmatch(r":\w*", before):
            shortcuts = [Offer(word, "keyword", partial(str, meaning)) for word, meaning in self._shortcuts().items()]
            return Offers(before, [offer for offer in shortcuts if offer.text.startswith(before)])
        session = self._session()
        context = Context(session.state, unicode=self._unicode and session.state.options.unicode)
        return Completer(context, session.modules).complete(before)
