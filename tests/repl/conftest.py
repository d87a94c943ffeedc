import os
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 60


class Terminal:
    """`cacrepl` in a pseudo-terminal, with an emulator that keeps what a person would see."""

    def __init__(self, arguments, folder, environment):
        self._pexpect, pyte = pytest.importorskip("pexpect"), pytest.importorskip("pyte")
        self.screen = pyte.Screen(80, 40)
        self.raw = ""
        self._stream = pyte.Stream(self.screen)
        command = ["-m", "cacrepl", *arguments]
        self.process = self._pexpect.spawn(
            sys.executable, command, cwd=folder, env=environment, dimensions=(40, 80), encoding="utf-8"
        )
        self.process.delaybeforesend = None
        self.screen.write_process_input = self.process.send  # answers the question where the cursor is

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    @property
    def line(self):
        """The line of the cursor."""
        return self.screen.display[self.screen.cursor.y].rstrip()

    def send(self, keys):
        self.process.send(keys)

    def wait(self, condition):
        """Until the screen has this text, or this function holds."""
        holds = condition if callable(condition) else lambda: condition in self.text
        deadline = time.monotonic() + PATIENCE
        while not holds():
            assert time.monotonic() < deadline, f"waited for {condition!r} on:\n{self.text}"
            assert self._read() or holds(), f"it ended before {condition!r} on:\n{self.text}"

    def wait_for_prompt(self):
        self.wait(lambda: self.line.endswith(">") and "system" in self.screen.display[-1])

    def enter(self, line, answer):
        """Types a line, and waits for its answer and the next prompt."""
        start = len(self.raw)
        self.send(line + "\r")
        self.wait(lambda: "\x1b[?2004l" in self.raw[start:])  # the editor has let go of the terminal
        self.wait(answer)
        self.wait_for_prompt()

    def colour_of(self, text):
        row = max(number for number, line in enumerate(self.screen.display) if text in line)
        return self.screen.buffer[row][self.screen.display[row].index(text)].fg

    def exit_status(self):
        self.wait(lambda: not self._read())
        self.process.close()
        return self.process.exitstatus

    def _read(self):
        try:
            data = self.process.read_nonblocking(65536, timeout=0.05)
        except self._pexpect.TIMEOUT:
            return True
        except self._pexpect.EOF:
            return False
        self.raw += data
        self._stream.feed(data)
        return True


@pytest.fixture
def terminal(tmp_path):
    """Starts `cacrepl ARGUMENTS` in `tmp_path`, and waits for its prompt."""
    if os.name != "posix":
        pytest.skip("needs a pseudo-terminal")
    started = []

    def start(*arguments, **variables):
        environment = {name: value for name, value in os.environ.items() if name not in ("NO_COLOR", "CACPATH")}
        environment |= {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8", "PYTHONPATH": str(ROOT)}
        environment |= {"CACREPL_STATE_DIR": str(tmp_path / "state"), **variables}
        started.append(Terminal(arguments, tmp_path, environment))
        if environment["TERM"] == "dumb":  # it has no status line
            started[-1].wait("cac>")
        else:
            started[-1].wait_for_prompt()
        return started[-1]

    yield start
    for each in started:
        each.process.close(force=True)
