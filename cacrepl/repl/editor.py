"""The line editor: keys, highlighting, history and the status line."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.completion import CompleteEvent, Completer, get_common_complete_suffix
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition, has_focus, is_done
from prompt_toolkit.history import FileHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.keys import Keys
from prompt_toolkit.layout.processors import HighlightMatchingBracketProcessor
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth, create_output
from prompt_toolkit.styles import Style, merge_styles, style_from_pygments_dict

from cacrepl.repl.colors import PALETTE
from cacrepl.repl.lexer import CacLexer
from cacrepl.repl.storage import state_folder

_INDENT = "  "
_HISTORY_LENGTH = 5000
_STYLE = {
    "prompt": "bold",
    "continuation": "ansibrightblack",
    "matching-bracket.other": "noinherit bold underline",
    "matching-bracket.cursor": "noinherit bold underline",
}


class Editor:
    """`is_ready` says whether Enter ends an entry, and `status` gives the status line for the text being typed."""

    def __init__(
        self, completer: Completer, is_ready: Callable[[str], bool], status: Callable[[str], str], *, color: bool
    ) -> None:
        self._completer = completer
        self._is_ready = is_ready
        self._output = create_output(always_prefer_tty=True)  # so that `cacrepl | tee log` logs only the answers
        self._session: PromptSession[str | None] = PromptSession(
            output=self._output,
            multiline=True,
            prompt_continuation=lambda width, _, wrapped: [
                ("class:continuation", "" if wrapped else "... ".rjust(width))
            ],
            lexer=PygmentsLexer(CacLexer),
            style=merge_styles([style_from_pygments_dict(PALETTE), Style.from_dict(_STYLE)]),
            include_default_pygments_style=False,
            color_depth=_color_depth(color),
            completer=completer,
            complete_while_typing=False,
            history=_History(os.path.join(state_folder(), "history")),
            enable_history_search=True,
            enable_open_in_editor=True,
            enable_suspend=True,
            tempfile_suffix=".cac",
            key_bindings=self._keys(),
            bottom_toolbar=lambda: status(self._session.default_buffer.text),
            input_processors=[HighlightMatchingBracketProcessor("(){}")],
        )
        # A terminal that does not say where its cursor is only loses the status line, which needs no warning.
        self._session.app.renderer.cpr_not_supported_callback = None

    def read(self, label: str) -> str | None:
        """The next entry, or None after Ctrl-D. Ctrl-C raises KeyboardInterrupt, and a lost terminal EOFError."""
        return self._session.prompt([("class:prompt", label)], handle_sigint=False)

    def ask(self, question: str) -> bool:
        try:
            answer: str = PromptSession[str](output=self._output).prompt(f"{question} [y/N] ", handle_sigint=False)
        except EOFError:
            return False
        return answer.strip().lower() in ("y", "yes")

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()
        editing = has_focus("DEFAULT_BUFFER") & ~is_done
        keys.add("enter", filter=editing)(self._enter)
        keys.add("escape", "enter", filter=editing)(lambda event: event.current_buffer.newline())
        keys.add("tab", filter=editing)(self._tab)
        is_empty = Condition(lambda: not self._session.default_buffer.text)
        keys.add("c-d", filter=editing & is_empty)(lambda event: event.app.exit(result=None))
        return keys

    def _enter(self, event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif _paste_goes_on(event) or not self._is_ready(buffer.text):
            if "\n" not in buffer.text:
                buffer.cursor_position = len(buffer.text)
            buffer.newline(copy_margin=False)
        else:
            buffer.validate_and_handle()

    def _tab(self, event: KeyPressEvent) -> None:
        """Completes at once, where the default would wait its turn and lose against the next key typed."""
        buffer = event.current_buffer
        document = buffer.document
        if buffer.complete_state:
            buffer.complete_next()
        elif document.text and not document.current_line_before_cursor.strip():
            buffer.insert_text(_INDENT)
        else:
            self._complete(buffer, document)

    def _complete(self, buffer: Buffer, document: Document) -> None:
        offers = list(self._completer.get_completions(document, CompleteEvent(completion_requested=True)))
        if len(offers) == 1:
            buffer.apply_completion(offers[0])
        elif offers:
            buffer.insert_text(get_common_complete_suffix(document, offers))
            buffer.start_completion()


def _color_depth(color: bool) -> ColorDepth | None:
    """The editor would obey `NO_COLOR` on its own, even against `--color always`."""
    if not color:
        return ColorDepth.MONOCHROME
    return ColorDepth.DEFAULT if os.environ.get("NO_COLOR") else None


def _paste_goes_on(event: KeyPressEvent) -> bool:
    """Whether the next line has already arrived and continues this one, as where pastes are not marked."""
    waiting = event.key_processor.input_queue
    text = event.current_buffer.text.rstrip()
    return bool(waiting and text) and waiting[0].key in (" ", "|", Keys.Tab) and not text.endswith(";")


class _History(FileHistory):
    """A history that cannot be read or written, as on a full disk, must not stop the prompt."""

    def load_history_strings(self) -> Iterable[str]:
        try:
            return list(super().load_history_strings())[:_HISTORY_LENGTH]
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            super().store_string(string)
