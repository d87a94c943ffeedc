import dataclasses

import pytest

from cacrepl.kernel.refusal import Code
from cacrepl.session.commands.help import manual, topics
from cacrepl.session.commands.settings import SETTINGS
from cacrepl.session.options import Options
from cacrepl.syntax.words import COMMAND_WORDS, TACTIC_WORDS


def names(*groups):
    return {name for topic in manual() if topic.group in groups for name in topic.names}


def test_every_command_tactic_option_and_code_has_help():
    assert names("commands", "tactics") == {*COMMAND_WORDS, *TACTIC_WORDS}
    assert names("options") == set(SETTINGS) == {field.name for field in dataclasses.fields(Options)}
    assert names("errors") == {code.value for code in Code}


def test_every_topic_can_be_asked_for_and_fits_the_screen(run, refused):
    for topic in ["", *topics()]:
        lines = run(f"help {topic};").output.split("\n")
        assert len(lines) > 1 and max(map(len, lines)) <= 80, topic
    assert "`help termination;`" in refused("help terminaton;", "scope").output


@pytest.fixture(scope="module")
def shared():
    """One session for all the examples, so that each library module is checked once."""
    from cacrepl import Session

    return Session()


@pytest.mark.parametrize("topic", manual(), ids=lambda topic: f"{topic.group}-{topic.names[0]}")
def test_the_example_runs(shared, topic, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = shared.run("reset;\n" + topic.example)
    assert [result.output for result in results if not result.ok] == []
    assert shared.finish() is None
    if topic.group == "errors":
        expected = [result.output for result in results if result.output.startswith("refused as expected")]
        assert all(f"[{topic.names[0]}]" in output for output in expected)
        assert expected or topic.names[0] in ("syntax", "limit", "assumption")  # `fail` cannot show these
