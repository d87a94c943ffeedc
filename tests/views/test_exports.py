import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from cacrepl import Session

OPERATOR = "<&%$#^~\\>"
AWKWARD = f"""
symbol α₁'_éß中ℕ : nat -> nat -> nat | α₁'_éß中ℕ x y --> x;
infixl 60 "{OPERATOR}" := α₁'_éß中ℕ;
symbol ж : nat -> nat -> nat;
infixl 60 "⊕≰⨝" := ж;
variable odd_one : P (ж (α₁'_éß中ℕ 1 2) 0);
"""
DERIVE = "derive (fun f : nat -> nat -> nat => odd_one) α₁'_éß中ℕ : P (ж 1 0)"
WHY = "why α₁'_éß中ℕ (2 + 2) 0 == (fun x : nat => x) 4"
GRAPH = "graph ж (α₁'_éß中ℕ 1 2) (1 + 0)"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


@pytest.fixture
def session(tmp_path):
    return Session(write=tmp_path)


@pytest.fixture
def export(examples, run, tmp_path):
    run(AWKWARD)

    def export(name, command):
        run(f'export "{name}" {command};')
        return (tmp_path / name).read_text("utf-8")

    return export


def program(folder, *arguments):
    done = subprocess.run(arguments, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def test_text_is_what_the_command_shows(export, run):
    assert export("a.txt", WHY) == run(f"{WHY};").output + "\n"


@pytest.mark.parametrize(("name", "command"), [("a.dot", DERIVE), ("a.dot", WHY)])
def test_a_format_that_does_not_fit_is_refused(export, refused, tmp_path, name, command):
    refused(f'export "{name}" {command};', "io")
    assert not (tmp_path / name).exists()


def test_json_holds_the_whole_derivation(export):
    document = json.loads(export("a.json", "derive h : P 4"))
    assert (document["schema"], document["version"], document["kind"]) == ("cacrepl", 1, "derive")
    nodes, terms = document["nodes"], document["terms"]
    assert all(premise < place for place, node in enumerate(nodes) for premise in node["premises"])
    root = nodes[document["root"]]
    assert (root["rule"], root["text"], len(nodes)) == ("conv", "h : P 4", 30)
    assert root["term"] == document["contexts"][root["context"]]["variable"]
    left = document["conversions"][root["conversion"]]["left"]
    assert left["texts"] == ["P (2 + 2)", "P (succ (2 + 1))", "P (succ (succ (2 + 0)))", "P 4"]
    step = left["steps"][0]
    assert (step["position"], document["rules"][step["rule"]]["text"]) == ([2], "x + succ y --> succ (x + y)")
    values = {terms[pair["variable"]]["name"]: terms[pair["value"]]["value"] for pair in step["substitution"]}
    assert values == {"x": "2", "y": "1"}


def test_json_for_reductions(export):
    assert len(json.loads(export("a.json", WHY))["conversion"]["right"]["steps"]) == 1
    assert json.loads(export("b.json", "steps 1 + 1"))["reduction"]["texts"] == ["1 + 1", "succ (1 + 0)", "2"]
    graph = json.loads(export("c.json", GRAPH))
    assert [(edge["from"], edge["to"]) for edge in graph["edges"]] == [(0, 1), (0, 2), (1, 3), (2, 3)]


@pytest.mark.parametrize("command", [DERIVE, WHY, "steps α₁'_éß中ℕ 1 2"])
def test_svg_is_well_formed_and_keeps_the_operator(export, command):
    picture = ElementTree.fromstring(export("a.svg", command))
    assert OPERATOR in "".join(picture.itertext())
    assert any(shape.get("class") == "mark" for shape in picture)


@pytest.mark.parametrize("command", [DERIVE, WHY, GRAPH])
def test_html_is_escaped_and_offline(export, command):
    page = export("a.html", command)
    assert OPERATOR not in page and "&lt;&amp;%$#^~\\&gt;" in page
    assert not re.search(r"<script|src=|https?:|@import|url\(", page)
    assert page.count("<details") == page.count("</details>") > 0 and page.count("<div") == page.count("</div>")


def test_each_html_link_has_its_target(export):
    page = export("a.html", "derive zero_plus")
    assert set(re.findall(r'href="#(\w+)"', page)) == set(re.findall(r'id="(\w+)"', page)) != set()


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_draws_the_graph(export, tmp_path):
    export("a.dot", GRAPH)
    picture = ElementTree.fromstring(program(tmp_path, "dot", "-Tsvg", "a.dot"))
    assert OPERATOR in "".join(picture.itertext())
    assert sum(group.get("class") == "edge" for group in picture.iter()) == 4


@pytest.mark.skipif(not shutil.which("pdflatex") or not shutil.which("kpsewhich"), reason="needs pdflatex")
def test_latex_compiles_and_stays_on_the_page(export, run, tmp_path):
    if subprocess.run(["kpsewhich", "bussproofs.sty"], capture_output=True).returncode:
        pytest.skip("needs the bussproofs package")
    documents = [export("a.tex", command) for command in (DERIVE, WHY, GRAPH, "derive zero_plus", "why 99 + 99 == 198")]
    run("set tree flag; set detail full;")
    documents.append(export("a.tex", DERIVE))
    name = "WIDE_MMMM" * 12
    documents.append(export("a.tex", f"derive fun ({name} : *) (x{name} : {name}) => x{name}"))
    # They share a preamble, so one run compiles them all.
    opening, closing = r"\begin{document}", r"\end{document}"
    bodies = [document.partition(opening)[2].partition(closing)[0] for document in documents]
    whole = documents[0].partition(opening)[0] + opening + r"\newpage".join(bodies) + closing
    (tmp_path / "all.tex").write_text(whole, "ascii")
    program(tmp_path, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex")
    assert not re.search("Overfull|Missing character", (tmp_path / "all.log").read_text("latin-1"))
    assert r"{\alpha}{}_{1}" in whole and r"\mathbb{N}" in whole and r"\codepoint{4E2D}" in whole


PROBE = """<script>
const tree = document.querySelector("details"), mark = document.querySelector("mark");
const style = getComputedStyle(document.body), open = tree.offsetHeight;
tree.querySelector("summary").click();
document.title = JSON.stringify([open, tree.offsetHeight, mark.textContent, style.color, style.backgroundColor]);
</script>"""


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
@pytest.mark.parametrize("dark", [False, True])
def test_the_page_folds_and_is_legible_in_a_browser(export, tmp_path, dark):
    page = tmp_path / "probed.html"
    page.write_text(export("a.html", DERIVE).replace("</body>", PROBE + "</body>"), "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += f" disable-sync dump-dom user-data-dir=profile blink-settings=preferredColorScheme={int(not dark)}"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    shown = program(tmp_path, CHROMIUM, *[f"--{flag}" for flag in flags.split()], page.as_uri())
    title = ElementTree.fromstring(re.search("<title>.*</title>", shown)[0]).text
    unfolded, folded, redex, *colours = json.loads(title)
    assert unfolded > 3 * folded and redex == f"1 {OPERATOR} 2"
    ink, paper = [sum(map(int, re.findall(r"\d+", colour))) / 3 for colour in colours]
    assert (ink - paper if dark else paper - ink) > 150
