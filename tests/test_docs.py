"""The examples of the README and of docs/ are run, a page to a session."""

import re
from pathlib import Path

import pytest

from cacrepl import Session

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    return FENCE.findall(page.read_text("utf-8"))


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if {"cac", "python"} & dict(blocks(page)).keys()], ids=lambda page: page.name
)
def test_examples_run_and_show_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    session, namespace, shown = Session(write=tmp_path), {}, None
    for language, text in blocks(page):
        if language == "cac":
            results = session.run(text)
            assert results[-1].ok, results[-1].output
            shown = "\n".join(map(str, results))
        elif language == "python":
            exec(compile(text, page.name, "exec"), namespace)
            shown = capsys.readouterr().out
        elif language == "output":
            for line in text.splitlines():
                assert squeezed(line) in squeezed(shown)
    assert session.finish() is None


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", FENCE.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_name_headings_that_exist(page):
    links = set(re.findall(r"\]\((?!https?:)([^)#\s]*)#([^)\s]+)", FENCE.sub("", page.read_text("utf-8"))))
    known = {target: anchors(page.parent / (target or page.name)) for target, _ in links}
    assert [(target, anchor) for target, anchor in links if anchor not in known[target]] == []
