import os

import pytest

from cacrepl import Session
from cacrepl.session.cache import modules as slots
from cacrepl.session.files import modules


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache, and an empty working folder."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(slots, "code_is_unchanged", lambda: True)  # someone may be editing while the tests run
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "cache" / "cacrepl"


@pytest.fixture
def write(folder):
    def write(**texts):
        for name, text in texts.items():
            with open(f"{name}.cac", "w", encoding="utf-8") as file:
                file.write(text)

    return write


@pytest.fixture
def checked(monkeypatch):
    """The names of the modules that were checked, as opposed to recalled."""
    names, check = [], modules._check

    def noting(host, origin, path, text):
        names.append(os.path.basename(path).removesuffix(".cac"))
        return check(host, origin, path, text)

    monkeypatch.setattr(modules, "_check", noting)
    return names


@pytest.fixture
def same(checked):
    """Runs commands without the cache, then twice with it. All answer alike, and the last checks only `again`."""

    def same(text, again=(), **options):
        def answers(cache):
            checked.clear()
            session = Session(cache=cache, **options)
            return [result.to_json() for result in session.run(text, keep_going=True)], session.transcript()

        expected = answers(cache=False)
        assert answers(cache=True) == expected
        assert answers(cache=True) == expected
        assert set(checked) == set(again)
        return [answer["error"]["code"] for answer in expected[0] if not answer["ok"]]

    return same
