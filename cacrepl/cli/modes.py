"""What the command line does: check files, run a script, prompt, or start a tutorial."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable

from cacrepl.cli.arguments import Arguments
from cacrepl.document.entry import with_semicolon
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.repl.console import Console
from cacrepl.repl.terminal import is_terminal
from cacrepl.session.reports import unreadable
from cacrepl.session.result import Result
from cacrepl.session.session import ScriptSession
from cacrepl.syntax.source import MAX_FILE_BYTES, Source, decode, read_source

ACCEPTED, REFUSED, UNREADABLE = 0, 1, 2


def run(arguments: Arguments) -> int:
    if arguments.mode == "lsp":
        from cacrepl.lsp import main

        return main(arguments.include, arguments.strict, arguments.timeout, arguments.memory, arguments.cache)
    console = Console(color=arguments.color, ascii_only=arguments.ascii, json=arguments.json)
    if arguments.mode == "grade":
        from cacrepl.cli.grade import grade

        return grade(arguments, console)

    def make_session(interactive: bool = True) -> ScriptSession:
        return ScriptSession(
            include=arguments.include,
            write=arguments.write,
            strict=arguments.strict,
            timeout=arguments.timeout,
            memory=arguments.memory,
            unicode=console.unicode,
            width=console.width,
            interactive=interactive,
            cache=arguments.cache and arguments.mode != "recheck",
        )

    if arguments.mode == "tutorial":
        from cacrepl.repl import tutorial

        return tutorial.main(arguments.operands[0] if arguments.operands else None, make_session, console)
    if arguments.mode == "check":
        return max([_check(Script(make_session(False), console, arguments), path) for path in arguments.operands])
    if arguments.mode == "recheck":
        scripts = ((Script(make_session(False), console, arguments), path) for path in arguments.operands)
        statuses = [_recheck(script, path, arguments) for script, path in scripts]
        return min(filter(None, statuses), default=ACCEPTED)  # a refusal counts for more than no verdict
    at_terminal = is_terminal(sys.stdin)
    if at_terminal and not (arguments.commands or arguments.json or "-" in arguments.operands):
        from cacrepl.repl.prompt import Prompt

        Prompt(make_session(), console, keep_going=arguments.keep_going, quiet=arguments.quiet).main(arguments.operands)
        return ACCEPTED
    script = Script(make_session(False), console, arguments)
    for path in arguments.operands:
        script.run_file(path)
    for text in arguments.commands:
        script.run_text(text)
    if not (arguments.commands or "-" in arguments.operands or (at_terminal and arguments.operands)):
        script.run_file("-")
    return script.finish()


class Script:
    """One session fed without a prompt. It stops at `quit`, and at a refusal unless told to keep going."""

    def __init__(self, session: ScriptSession, console: Console, arguments: Arguments) -> None:
        session.omit(terms=not arguments.json, answers=arguments.quiet and not arguments.json)
        session.listen(self._show_at_once)
        self.session = session
        self.console = console
        self.status = ACCEPTED
        self.commands = 0
        self._keep_going = arguments.keep_going
        self.quiet = arguments.quiet
        self._quit = False

    @property
    def _stopped(self) -> bool:
        return self._quit or (self.status != ACCEPTED and not self._keep_going)

    def run_file(self, path: str) -> None:
        if self._stopped:
            return
        try:
            source = _standard_input() if path == "-" else read_source(path)
        except Refusal as refusal:
            self._show([unreadable("<stdin>" if path == "-" else path, refusal)])
            self.status = max(self.status, UNREADABLE if refusal.code is Code.IO else REFUSED)
        else:
            self._show(self.session.stream(source, keep_going=self._keep_going, from_file=True))

    def run_text(self, text: str) -> None:
        if self._stopped:
            return
        if any("\udc80" <= character <= "\udcff" for character in text):  # bytes that the locale could not decode
            text = os.fsencode(text).decode("utf-8", "replace")
        source = Source("<input>", with_semicolon(text))
        self._show(self.session.stream(source, keep_going=self._keep_going, from_file=False))

    def finish(self) -> int:
        if (self.status == ACCEPTED or self._keep_going) and (result := self.session.finish()):
            self._show([result])
        return self.status

    def _show(self, results: Iterable[Result]) -> None:
        for result in results:
            self._show_one(result)

    def _show_at_once(self, result: Result) -> bool:
        if is_ready := self.console.is_ready_for(result):
            self._show_one(result)
        return is_ready

    def _show_one(self, result: Result) -> None:
        self.console.result(result, quiet=self.quiet)
        self.commands += 1
        self._quit = result.quit
        if not result.ok:
            self.status = max(self.status, REFUSED)


def _check(script: Script, path: str) -> int:
    script.run_file(path)
    status = script.finish()
    if status == ACCEPTED and script.console.is_terminal and not script.quiet:
        script.console.note(f"{path}: accepted, {script.commands} command{'' if script.commands == 1 else 's'}")
    return status


def _recheck(script: Script, path: str, arguments: Arguments) -> int:
    from cacrepl.cli.rechecking import second_opinion

    script.run_file(path)
    if (status := script.finish()) != ACCEPTED:
        return status
    opinion = second_opinion(script.session.state.theory, path, arguments)
    script.console.result(opinion, quiet=script.quiet)
    return opinion.status


def _standard_input() -> Source:
    try:
        return decode(sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b"", "<stdin>")
    except OSError as error:
        raise Refusal(Code.IO, f"cannot read standard input: {error.strerror}") from None
