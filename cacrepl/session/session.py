"""A session: the present state, its history, and the limits that every command runs under."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.render.refusals import harmless
from cacrepl.session.cache.folder import user_folder
from cacrepl.session.context import Document, Host, search_folders
from cacrepl.session.entries import Origin
from cacrepl.session.files.paths import real_path
from cacrepl.session.history import History
from cacrepl.session.limits import Guard
from cacrepl.session.reports import Wording, refused, say, unreadable, word, word_fault
from cacrepl.session.result import Result
from cacrepl.session.runner import Runner, open_proof_refusal
from cacrepl.session.state import State
from cacrepl.syntax.source import Source, read_source

Path = str | os.PathLike[str]
Listener = Callable[[Result], bool]
_Answer = tuple[History, Result, Document | None]


class _ListenerFailure(Exception):
    """Such as a closed pipe, which is no fault of a command."""

    def __init__(self, reason: Exception) -> None:
        self.reason = reason


class Session:
    """Runs commands, starting from the empty signature. Sessions share no state.

    The arguments are the command line's flags. `interactive` says that `run` is fed by a person at a prompt, who may
    write files anywhere. `confirm(question)` is asked before a file that this session did not write is overwritten.
    """

    def __init__(
        self,
        *,
        include: Path | Iterable[Path] = (),
        write: Path | None = None,
        strict: bool = False,
        timeout: float = 60,
        memory: float = 4096,
        unicode: bool = True,
        width: int = 80,
        interactive: bool = False,
        confirm: Callable[[str], bool] | None = None,
        cache: bool = True,
    ) -> None:
        if not (timeout >= 0 and memory >= 0):
            raise ValueError("timeout and memory must be positive, or 0 for no limit")
        self._host = Host(
            search_folders([include] if isinstance(include, str | os.PathLike) else include),
            None if write is None else real_path(os.fspath(write)),
            strict,
            interactive,
            unicode,
            width,
            cache=user_folder(is_writable=True) if cache else None,
        )
        self.confirm = confirm
        self._limits = timeout, memory
        self._history = History()
        self._saved = self._history.step
        self._listener: Listener | None = None
        self._last_start = -1  # of the command that was answered last
        self._written: dict[str, str] = {}
        self._proof_start: tuple[Source, Span] = Source("<input>", ""), Span(0, 0)

    @property
    def state(self) -> State:
        return self._history.step.state

    @property
    def width(self) -> int:
        """The columns that output is fitted to, unless `set width` says otherwise."""
        return self._host.width

    @width.setter
    def width(self, width: int) -> None:
        self._host.width = width

    @property
    def unsaved(self) -> bool:
        """Whether the state rests on commands that were neither read from a file nor written by `save`."""
        return any(entry.origin.path is None for entry in self._history.step.entries(self._saved))

    def run(self, text: str, *, keep_going: bool = False) -> list[Result]:
        """Runs the commands of `text`, up to the first refusal unless `keep_going`."""
        return list(self.stream(Source("<input>", text), keep_going=keep_going, from_file=False))

    def load(self, path: Path, *, keep_going: bool = False) -> list[Result]:
        """Runs a file. If it was loaded before, its declarations are replaced and the later commands run again."""
        try:
            source = read_source(os.fspath(path))
        except Refusal as refusal:
            return [unreadable(os.fspath(path), refusal)]
        return list(self.stream(source, keep_going=keep_going, from_file=True))

    def stream(
        self, source: Source, *, keep_going: bool = False, from_file: bool = False
    ) -> Generator[Result, None, None]:
        """Gives each result as soon as its command has run. Ctrl-C leaves the state from before that command."""
        path = real_path(source.name) if from_file and os.path.isfile(source.name) else None
        origin = Origin(source.name, os.path.dirname(path) if path else _current_folder(), from_file, path)
        with Guard(*self._limits) as guard:
            if path and (path in self._host.loaded or path in self.state.modules):
                yield from self._reload(guard, source, origin, keep_going)
            else:
                yield from self._commands(guard, source, origin, keep_going)

    def finish(self) -> Result | None:
        """The refusal for a proof left open, to be asked for when the input ends."""
        if self.state.proof is None:
            return None
        source, span = self._proof_start
        refusal = open_proof_refusal(self.state.proof.name)
        wording = Wording(refusal.code.value, str(refusal.message), hint=str(refusal.hint))
        return refused(source, span.start, span, wording, self.width)

    def transcript(self) -> str:
        """Commands that give the present state, in whatever folder they are run."""
        from cacrepl.session.files.scripts import script

        return script(self._host, self._history.step, None)

    def modules(self) -> list[str]:
        """The names that `import` finds from the current folder."""
        from cacrepl.session.files.library import importable

        return importable(self._host, os.curdir)

    def _commands(self, guard: Guard, source: Source, origin: Origin, keep_going: bool) -> Iterator[Result]:
        if origin.path:
            self._host.loaded.add(origin.path)
        if keep_going:
            yield from self._all_commands(guard, source, origin)
            return
        runner = Runner(self._host, source, origin)
        while (result := self._command(guard, runner)) is not None:
            yield result
            if result.quit or not result.ok:
                return

    def _all_commands(self, guard: Guard, source: Source, origin: Origin) -> Iterator[Result]:
        from cacrepl.session.recovery import Failures, LostNames, RecoveringRunner

        runner, failures = RecoveringRunner(self._host, source, origin), Failures()
        lost, self._last_start = LostNames(), -1
        while (result := self._command(guard, runner)) is not None:
            if result.error is not None:
                with suppress(Exception):  # a limit or fault that has been reported once may strike here again
                    blame = partial(failures.follows_another, runner, self._history, result.error.code)
                    is_known = guard.run(partial(lost.explain, runner, self._history, result.error))
                    result = replace(result, follows=guard.run(blame) or is_known)
                    self._history = guard.run(partial(runner.recover, self._history))
            yield result
            if result.quit or runner.reader.start == self._last_start:  # a limit stopped the reader before it got on
                return
            self._last_start = runner.reader.start

    def _command(self, guard: Guard, runner: Runner) -> Result | None:
        try:
            answer = guard.run(partial(self._next_answer, guard, runner))
            if answer is None:
                return None
            history, result, document = answer
            if document is not None:
                self._write(document)
        except Refusal as refusal:  # a limit or a failed write: neither has terms to print
            wording = Wording(refusal.code.value, str(refusal.message), hint=str(refusal.hint or ""))
        except _ListenerFailure as failure:
            raise failure.reason from None
        except Exception as fault:
            wording = word_fault(fault)
        else:
            self._accept(runner, history)
            return result
        return refused(runner.source, runner.reader.start, runner.place(), wording, self.width)

    def _accept(self, runner: Runner, history: History) -> None:
        if self.state.proof is None and history.step.state.proof is not None:
            self._proof_start = runner.source, runner.place()
        self._history = history  # the one place where an accepted command takes effect

    def _next_answer(self, guard: Guard, runner: Runner) -> _Answer | None:
        """The next one that the listener does not take."""
        while (answer := self._answer(runner, self._history)) is not None:
            history, result, document = answer
            if self._listener is None or not result.ok or result.quit or document is not None:
                break
            if not guard.interlude(partial(_offer, self._listener, result)):
                break
            self._accept(runner, history)
            self._last_start = runner.reader.start
        return answer

    def _answer(self, runner: Runner, history: History) -> _Answer | None:
        """All of a command that runs under the limits: parsing, checking and printing."""
        self._host.current, self._host.consulted = {}, []
        source = runner.source
        try:
            outcome = runner.advance(history)
        except Refusal as refusal:
            span, context = runner.place(refusal), runner.context(history)
            wording = word(context, refusal, source.text[span.start : span.end])
            return history, refused(source, runner.reader.start, span, wording, context.width), None
        if outcome is None:
            return None
        history, reply = outcome
        result = Result(
            harmless(source.name),
            source.position(runner.reader.start)[0],
            harmless(reply.output),
            tuple([harmless(say(runner.context(history), warning)) for warning in reply.warnings]),
            None,
            reply.term,
            reply.type,
            reply.names,
            reply.system,
            reply.quit,
            reply.export and partial(self._html, reply.export),
        )
        return history, result, reply.document

    def _html(self, export: Callable[[str], str]) -> str | None:
        try:
            with Guard(*self._limits) as guard:
                return guard.run(partial(export, "html-fragment"))
        except Refusal:
            return None

    def _write(self, document: Document) -> None:
        from cacrepl.session.files.writing import write_document

        write_document(document, self._written.get(document.path), self.confirm)
        self._written[document.path] = document.text
        if document.is_script:
            self._saved = self._history.step

    def _reload(self, guard: Guard, source: Source, origin: Origin, keep_going: bool) -> Iterator[Result]:
        """Runs the file in the place of its earlier self. It is one step for `undo`, and all or nothing for Ctrl-C."""
        from cacrepl.session.files.replay import replay, without_file

        before = self._history
        base, later = without_file(before.step, origin)
        if origin.path in self.state.modules:
            request = Source(source.name, f'import "{origin.path}";')
            yield from self._commands(guard, request, origin._replace(path=None), keep_going)
            return
        final = before
        try:
            self._history = History(base)
            accepted = True
            for result in self._commands(guard, source, origin, keep_going):
                accepted = accepted and result.ok
                yield result
            name, last = harmless(source.name), source.position(len(source.text))[0]
            try:
                step, dropped = guard.run(partial(replay, self._host, self._history.step, later))
            except Refusal as refusal:
                end = Span(len(source.text), len(source.text))
                yield refused(source, end.start, end, Wording(refusal.code.value, str(refusal.message)), self.width)
                return
            if dropped and not accepted:
                yield Result(name, last, warnings=("the earlier version of the file stays: later commands need it",))
                return
            final = before.then(step, f"loading {source.name} again")
            if dropped:
                yield Result(name, last, warnings=tuple([harmless(str(warning)) for warning in dropped]))
        finally:
            self._history = final


class ScriptSession(Session):
    """For the command line, which knows what it will show. The rest need not be written out."""

    def omit(self, *, terms: bool, answers: bool) -> None:
        self._host.gives_terms, self._host.shows_answers = not terms, not answers

    def listen(self, listener: Listener) -> None:
        """`listener` is offered accepted commands on the guard's thread, since changing threads for each is slow.

        It says whether it took one, and must not wait: Ctrl-C cannot reach it. `stream` gives only the others.
        """
        self._listener = listener


def _offer(listener: Listener, result: Result) -> bool:
    try:
        return listener(result)
    except Exception as reason:
        raise _ListenerFailure(reason) from None


def _current_folder() -> str:
    try:
        return os.getcwd()
    except OSError:  # it has been deleted
        return os.curdir
