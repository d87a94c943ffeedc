"""Other systems, played by mocks. None of this shows that the real Windows behaves as its documentation says."""

import _thread
import ctypes
import errno
import io
import os
import sys
from types import SimpleNamespace

import pytest

from cacrepl import Session, cli
from cacrepl.cli import modes
from cacrepl.repl import plain, storage, terminal
from cacrepl.session.limits import memory, threads


class Device(io.StringIO):
    """A character device of Windows: a console if its number is 1, and otherwise one like `NUL`."""

    def __init__(self, number):
        super().__init__()
        self.fileno, self.isatty = lambda: number, lambda: True


@pytest.fixture
def kernel32(monkeypatch):
    started = []

    def create_thread(_, size, entry, parameter, flags, identity):
        started.append((size.value, flags))
        if size.value > 2**28:
            return None
        identity.contents.value = _thread.start_new_thread(entry, (parameter,))
        return 1

    kernel = SimpleNamespace(
        CreateThread=create_thread,
        CloseHandle=lambda _: True,
        GetConsoleMode=lambda handle, _: handle.value == 1,
        SetConsoleMode=lambda handle, mode: mode & 4,
        started=started,
    )
    monkeypatch.setattr(ctypes, "WinDLL", lambda _: kernel, raising=False)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=lambda number: number))
    for module in (threads, terminal):
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setenv("TERM", "xterm")
    return kernel


def test_windows_only_reserves_the_stack(kernel32):
    assert Session().run("check *;")[0].ok
    assert kernel32.started[-1] == (2**28, 0x10000)


def test_nul_is_no_terminal(kernel32):
    assert terminal.is_terminal(Device(1)) and terminal.understands_colors(Device(1))
    assert not terminal.is_terminal(Device(2)) and not terminal.understands_colors(Device(2))


@pytest.mark.parametrize(("output", "can_draw"), [(Device(1), True), (Device(2), False), (io.StringIO(), False)])
def test_the_editor_needs_a_console_on_windows(kernel32, monkeypatch, output, can_draw):
    monkeypatch.setattr(plain, "sys", SimpleNamespace(platform="win32", stdout=output))
    assert plain.editor_can_draw() == can_draw


@pytest.mark.parametrize(("number", "status"), [(errno.ENOSPC, 2), (errno.EINVAL, 141)])
def test_a_full_disk_is_not_a_closed_pipe_on_windows(monkeypatch, number, status):
    def fail(_):
        raise OSError(number, os.strerror(number))

    errors = Device(2)
    monkeypatch.setattr(modes, "run", fail)
    monkeypatch.setattr(cli, "sys", SimpleNamespace(platform="win32", stdout=Device(1), stderr=errors))
    monkeypatch.setattr(cli, "os", SimpleNamespace(dup2=max, open=lambda *_: 0, devnull="", O_WRONLY=0))
    assert cli.main(["-e", "check *"]) == status
    assert ("No space" in errors.getvalue()) == (status == 2)


def test_a_32_bit_address_space_gets_a_stack_that_fits(monkeypatch):
    sizes = []
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform="win32", maxsize=2**31 - 1))
    monkeypatch.setattr(threads, "_start", lambda _, size: sizes.append(size))
    threads.start_thread(print, memory.address_space())
    assert sizes == [2**27]


def test_a_relative_state_home_is_ignored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CACREPL_STATE_DIR", raising=False)
    for name, value in {"XDG_STATE_HOME": "state", "HOME": str(tmp_path / "home")}.items():
        monkeypatch.setenv(name, value)
    assert storage.state_folder() == str(tmp_path / "home/.local/state/cacrepl")


def test_one_path_can_be_included(tmp_path):
    (tmp_path / "mine.cac").write_text("axiom A : *;")
    assert Session(include=tmp_path).run("import mine; check A;")[-1].type == "*"


def test_quiet_prints_refusals_and_warnings_only(tmp_path, capsys):
    path = tmp_path / "work.cac"
    path.write_text("axiom A : *;\ntheorem t : A; admit; qed;\ntheorem u : A; exact u; split; qed;\ncheck u;")
    assert cli.main(["check", "--quiet", "--keep-going", str(path)]) == 1
    out, errors = capsys.readouterr()
    assert (out, errors.count("error["), errors.count("warning:")) == ("", 1, 1)
