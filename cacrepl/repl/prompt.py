"""The loop that reads an entry, runs it and shows the answers."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from typing import NamedTuple

from cacrepl import __version__
from cacrepl.document.entry import count_commands, is_ready, last_command, with_semicolon
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.repl.completion import CacCompleter
from cacrepl.repl.console import Console
from cacrepl.repl.editor import Editor
from cacrepl.repl.fitting import shortened
from cacrepl.repl.interrupts import Interrupts
from cacrepl.repl.plain import PlainEditor, editor_can_draw
from cacrepl.repl.recovery import Recovery
from cacrepl.repl.status import status_line, status_parts
from cacrepl.repl.stopwatch import Stopwatch
from cacrepl.session.reports import refused, unreadable, word_fault
from cacrepl.session.result import Result
from cacrepl.session.session import Session
from cacrepl.syntax.source import Source, read_source
from cacrepl.syntax.words import COMMAND_WORDS

_KEYS = """At the prompt, the last `;` of a one-line command is optional.
  Tab       complete; turn `\\lambda`, `\\to` or `\\forall` into its symbol
  Ctrl-R    search the history, which Up and Down walk
  Alt-Enter start a new line
  Ctrl-C    stop a computation, or drop what has been typed"""
# What people type at other prompts. Without a colon they count only while nothing has that name.
_BARE_SHORTCUTS = {"exit": ":quit", "exit()": ":quit", "quit()": ":quit", "help()": ":help", "?": ":help"}
_ABBREVIATIONS = {":q": ":quit", ":exit": ":quit", ":h": ":help", ":?": ":help", ":l": ":load", ":r": ":reload"}
_AS_COMMANDS = {":t": "check", ":type": "check", **{f":{word}": word for word in COMMAND_WORDS}}
_RECORDED_ONE_BY_ONE = 100  # commands of one entry; the rest of a long paste is recorded at its end


class Shortcut(NamedTuple):
    """A line such as `:load f.cac` that the prompt answers itself. `action` gets the rest of the line."""

    meaning: str
    action: Callable[[str], object]


class Prompt:
    """`main` is the whole interactive program. Something else, such as a tutorial, can drive `step` or `read` and
    `submit`, add `shortcuts`, set the `caption` of the status line and replace the `session`.
    """

    def __init__(self, session: Session, console: Console, *, keep_going: bool = False, quiet: bool = False) -> None:
        self.session = session
        self.console = console
        self.caption = ""
        self.finished = False  # the user has asked to leave
        self.shortcuts = {
            ":help": Shortcut("the commands and keys, or help on one topic", self._help),
            ":load": Shortcut("run a file, in place of its earlier version", self._load_named),
            ":reload": Shortcut("load the same files again, after editing them", self._reload),
            ":more": Shortcut("show the last shortened answer in full", self._more),
            ":quit": Shortcut("leave, as Ctrl-D does", self._quit),
        }
        self._keep_going = keep_going
        self._quiet = quiet  # about files: what is typed is always answered
        self._files: list[str] = []
        self._in_full = ""
        self._interrupts = Interrupts()
        self._recovery: Recovery | None = None
        completer = CacCompleter(lambda: self.session, self._meanings, unicode=console.unicode)
        self._editor = (
            Editor(completer, self._is_ready, self._status, color=console.color)
            if editor_can_draw()
            else PlainEditor(self._is_ready, self._interrupts)
        )

    def main(self, files: Iterable[str] = ()) -> None:
        self.console.prose(f"cacrepl {__version__}, the Calculus of Algebraic Constructions")
        self.console.prose("Type `help` for the commands, or try `import nat; 2 + 2`. Ctrl-D leaves.")
        self.console.prose("For a guided start, run `cacrepl tutorial` from your shell.")
        self._recovery = recovery = Recovery(self.console, self.run)
        self.shortcuts[":recover"] = Shortcut(
            "restore the work of a session that broke off", lambda _: recovery.recover()
        )
        self.shortcuts[":discard"] = Shortcut("forget that work", lambda _: recovery.discard())
        recovery.offer()
        with self._interrupts.held(), suppress(EOFError):  # if the terminal is closed, the unsaved commands stay
            for path in files:
                self.load(path)
            while not self.finished:
                self.step()
            recovery.close()

    def step(self) -> list[Result]:
        """Reads one entry and runs it."""
        try:
            text = self.read()
        except KeyboardInterrupt:
            return []
        try:
            return [] if text is None else self.submit(text)
        except KeyboardInterrupt:
            return []
        except OSError:  # the terminal is gone
            raise
        except Exception as fault:  # in the prompt itself: the session reports its own
            self.console.result(refused(Source("<input>", ""), 0, Span(0, 0), word_fault(fault), self.console.width))
            return []

    def read(self) -> str | None:
        """The next entry, or None after Ctrl-D. Ctrl-C raises KeyboardInterrupt, and a lost terminal EOFError."""
        proof = self.session.state.proof
        with self._interrupts.held():
            text = self._editor.read("cac> " if proof is None else f"{proof.name[:20]}> ")
        self._interrupts.forget()
        self.finished = text is None
        return text

    def submit(self, text: str) -> list[Result]:
        """Runs an entry and shows the answers. A shortcut gives no results."""
        if shortcut := self._shortcut(text):
            word, rest = shortcut
            if word in self.shortcuts:
                self.shortcuts[word].action(rest)
                return []
            if word not in _AS_COMMANDS:
                self.console.prose(f"there is no `{word}`; there are " + ", ".join([f"`{s}`" for s in self.shortcuts]))
                return []
            text = f"{_AS_COMMANDS[word]} {rest}"
        return self.run(Source("<input>", with_semicolon(text)))

    def load(self, path: str) -> list[Result]:
        try:
            source = read_source(path)
        except Refusal as refusal:
            result = unreadable(path, refusal)
            self.console.result(result)
            return [result]
        if path not in self._files:
            self._files.append(path)
        results = self.run(source, from_file=True)
        if results and all(result.ok for result in results):
            self.console.note(f"loaded {path}; `:reload` loads it again after an edit")
        return results

    def run(self, source: Source, *, from_file: bool = False) -> list[Result]:
        """Runs commands and shows each answer as it comes."""
        results: list[Result] = []
        session, stopwatch = self.session, Stopwatch(self.console)

        def confirm(question: str) -> bool:
            with stopwatch.paused():
                return self._editor.ask(question)

        session.width, session.confirm = self.console.width, confirm
        stream = session.stream(source, keep_going=self._keep_going, from_file=from_file)
        with self._interrupts.held(), closing(stream):
            try:
                with stopwatch:
                    while result := self._interrupts.allowing(lambda: next(stream, None)):
                        results.append(result)
                        with stopwatch.paused():
                            self._show(result, quiet=self._quiet and from_file)
                        self.finished = result.quit and not from_file
                        if not from_file and len(results) <= _RECORDED_ONE_BY_ONE:
                            self._record()
            except KeyboardInterrupt:
                self.console.progress("")
                self.console.prose("interrupted; the session is as it was before the unfinished command")
        self._record()
        if results and not (results[-1].ok or self._keep_going) and count_commands(source.text) > len(results):
            self.console.note("the commands after it were not run")
        return results

    def _record(self) -> None:
        if self._recovery is not None:
            self._recovery.record(self.session)

    def _show(self, result: Result, *, quiet: bool) -> None:
        short = shortened(result.output, *self.console.size)
        if short is not None:
            self._in_full = result.output
        self.console.result(result, short, quiet=quiet)

    def _shortcut(self, text: str) -> tuple[str, str] | None:
        line = text.strip().removesuffix(";").rstrip()
        if line == "help" or (line in _BARE_SHORTCUTS and not self._is_declared(line)):
            return _BARE_SHORTCUTS.get(line, ":help"), ""
        if f":{line}" in self.shortcuts and line not in COMMAND_WORDS and not self._is_declared(line):
            return f":{line}", ""
        if found := re.fullmatch(r"(:(?:\w+|\?))!?\s*(.*)", line, re.DOTALL):
            return _ABBREVIATIONS.get(found[1], found[1]), found[2]
        return None

    def _is_declared(self, name: str) -> bool:
        state = self.session.state
        return name in state.signature or any(variable.name == name for variable in state.environment)

    def _is_ready(self, text: str) -> bool:
        return self._shortcut(text) is not None or is_ready(text, self.session.state.notation)

    def _meanings(self) -> dict[str, str]:
        return {word: shortcut.meaning for word, shortcut in self.shortcuts.items()}

    def _status(self, text: str) -> str:
        state = self.session.state
        parts = [*filter(None, [self.caption]), *status_parts(state)]
        if "\n" in text:
            is_open = len(last_command(text, state.notation)) > 1
            parts.insert(0, "end with ; or cancel with Ctrl-C" if is_open else "Enter runs it")
        return status_line(parts, self.console.width, unicode=self.console.unicode and state.options.unicode)

    def _help(self, topic: str) -> None:
        for result in self.session.run(f"help {topic};"):
            self.console.result(result)
        if not topic:
            self.console.prose(f"\n{_KEYS}")
            self.console.prose("\n".join([f"  {word:<9} {meaning}" for word, meaning in self._meanings().items()]))

    def _quit(self, _: str) -> None:
        self.finished = True

    def _more(self, _: str) -> None:
        if self._in_full:
            self._interrupts.allowing(lambda: self.console.result(Result("", 0, self._in_full)))
        else:
            self.console.prose("no answer has been shortened")

    def _load_named(self, name: str) -> None:
        if name:
            self.load(os.path.expanduser(name.strip('"')))
        else:
            self.console.prose("name the file, as in `:load work.cac`")

    def _reload(self, _: str) -> None:
        if not self._files:
            self.console.prose("no file has been loaded: use `:load work.cac`, or `import` a module again")
        for path in self._files:
            self.load(path)
