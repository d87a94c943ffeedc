"""Walks through a lesson at the prompt: explains, runs the examples, and waits on the exercises."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from cacrepl.kernel.refusal import Refusal
from cacrepl.repl.console import Console
from cacrepl.repl.fitting import wrapped
from cacrepl.repl.prompt import Prompt, Shortcut
from cacrepl.repl.terminal import is_terminal
from cacrepl.session.lessons import Example, Exercise, Lesson, Standing, judge, lesson_files, read_lesson
from cacrepl.session.reports import unreadable
from cacrepl.session.result import Result
from cacrepl.session.session import Session

_WIDEST_PROSE = 79


def main(name: str | None, make_session: Callable[[], Session], console: Console) -> int:
    """`name` is a lesson's name or number, or the path of a lesson of one's own."""
    files = lesson_files()
    numbered = {str(number): known for number, known in enumerate(files, 1)}
    chosen = numbered.get((name or "").lstrip("0"), name or "")
    if chosen not in files and not chosen.endswith(".cac"):
        if name is not None:
            console.prose(f"there is no lesson `{name}`")
        width = max(map(len, files))
        for number, known in numbered.items():
            console.prose(f"{number:>2}  {known:<{width}}  {read_lesson(files[known]).title}")
        console.prose(f"Start one with `cacrepl tutorial {numbered['1']}`, or by its number.")
        return 0 if name is None else 2
    try:
        lesson = read_lesson(files.get(chosen) or Path(chosen))
    except Refusal as refusal:
        console.result(unreadable(chosen, refusal))
        return 2
    if not (console.is_terminal and is_terminal(sys.stdin)):
        return _read_out(lesson, make_session(), console)
    with suppress(EOFError):
        if _Tutor(lesson, Path(chosen).stem, make_session, console).teach():
            following = dict(zip(files, list(files)[1:], strict=False)).get(chosen)
            console.prose("That is the end." + (f" Next: `cacrepl tutorial {following}`" if following else ""))
    return 0


def _say(console: Console, text: str) -> None:
    console.prose("\n" + wrapped(text, min(console.width, _WIDEST_PROSE)))


def _show(console: Console, code: str, results: list[Result]) -> None:
    """Each command as if typed at the prompt, and then its answer."""
    lines = code.splitlines()
    starts = sorted({result.line for result in results})
    for start, end in zip(starts, [*starts[1:], len(lines) + 1], strict=False):
        console.code("\n" * (start == starts[0]) + "cac> " + "\n     ".join(lines[start - 1 : end - 1]).strip())
        for result in results:
            if result.line == start:
                console.result(result)


def _commands(part: Example | Exercise) -> str:
    return part.code if isinstance(part, Example) else f"{part.start}\n{part.solution}".strip()


def _read_out(lesson: Lesson, session: Session, console: Console) -> int:
    """Without a terminal nobody can answer, so the solutions are shown."""
    console.prose(lesson.title)
    for part in lesson.parts:
        _say(console, part.text)
        results = session.run(_commands(part))
        _show(console, _commands(part), results)
        if not all(result.ok for result in results):
            return 1
    return 0


class _Tutor:
    def __init__(self, lesson: Lesson, name: str, make_session: Callable[[], Session], console: Console) -> None:
        self._lesson = lesson
        self._name = name
        self._make_session = make_session
        self._console = console
        self._prompt = Prompt(make_session(), console)
        self._done: list[Example | Exercise] = []
        self._moving_on = False

    def teach(self) -> bool:
        """Whether the student stayed to the end."""
        self._console.prose(self._lesson.title)
        self._console.note("You can try any command at the prompt. Enter on an empty line goes on; Ctrl-D leaves.")
        for number, part in enumerate(self._lesson.parts, 1):
            place = f"{self._name} {number}/{len(self._lesson.parts)}"
            if isinstance(part, Exercise):
                self._prompt.caption = f"{place}: hint, solution or skip"
                self._set(part)
            else:
                self._prompt.caption = f"{place}: Enter goes on"
                _say(self._console, part.text)
                self._demonstrate(part.code)
                self._pause()
            if self._prompt.finished:
                return False
            self._done.append(part)
        return True

    def _demonstrate(self, code: str) -> None:
        self._prompt.session.width = self._console.width
        results = self._prompt.session.run(code)
        if not all(result.ok for result in results):
            self._console.note("what you typed gets in the lesson's way, so the lesson's own commands are restored")
            self._restore()
            results = self._prompt.session.run(code)
        _show(self._console, code, results)

    def _restore(self) -> None:
        self._prompt.session = self._make_session()
        for part in self._done:
            self._prompt.session.run(_commands(part))

    def _pause(self) -> None:
        while not self._prompt.finished:
            with suppress(KeyboardInterrupt):
                text = self._prompt.read()
                if text is None or not text.strip():
                    return
                self._prompt.submit(text)

    def _set(self, exercise: Exercise) -> None:
        prompt, console = self._prompt, self._console
        _say(console, f"Exercise. {exercise.text}")
        console.note("Type your answer, or `hint`, `solution` or `skip`.")
        if self._is_declared(exercise.name):
            console.note(f"the exercise needs the name `{exercise.name}`, so the lesson's own commands are restored")
            self._restore()
        before = prompt.session.state
        self._demonstrate(exercise.start)
        shortcuts = dict(prompt.shortcuts)
        prompt.shortcuts |= {
            ":hint": Shortcut("a hint for this exercise", lambda _: console.prose(exercise.hint)),
            ":solution": Shortcut("show and run a solution", lambda _: self._solve(exercise, show=True)),
            ":skip": Shortcut("go on without an answer", lambda _: self._solve(exercise, show=False)),
        }
        self._moving_on = False
        while not (self._moving_on or prompt.finished):
            state = prompt.session.state
            prompt.step()
            if not self._moving_on and prompt.session.state is not state:
                self._mark(exercise, *judge(prompt.session, exercise, before))
        prompt.shortcuts = shortcuts

    def _mark(self, exercise: Exercise, standing: Standing, reason: str) -> None:
        if standing is Standing.RIGHT:
            self._console.prose("Right: the kernel accepts it.")
            self._moving_on = True
        elif standing is Standing.UNFINISHED:
            self._console.prose(f"Go on: {reason}.")
        elif standing is Standing.WRONG:
            self._take_back(exercise.name)
            self._console.prose(f"Not yet: {reason}. `{exercise.name}` has been taken back, so try again.")
            self._demonstrate(exercise.start)
        elif self._prompt.session.state.proof is None:
            self._console.note(f"the exercise waits for a declaration named `{exercise.name}`")

    def _is_declared(self, name: str) -> bool:
        state = self._prompt.session.state
        return name in state.signature or any(variable.name == name for variable in state.environment)

    def _take_back(self, name: str) -> None:
        """By `undo`, since the student's own `undo` would cancel a `reset` and bring the wrong answer back."""
        session = self._prompt.session
        while self._is_declared(name) or session.state.proof is not None:
            if not session.run("undo;")[0].ok:
                return

    def _solve(self, exercise: Exercise, *, show: bool) -> None:
        if self._moving_on:
            return
        self._moving_on = True
        self._restore()
        results = self._prompt.session.run(_commands(exercise))
        if show:
            _show(self._console, _commands(exercise), results)
            self._prompt.caption = f"{self._name}: Enter goes on"
            self._pause()
