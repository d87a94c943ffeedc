import random
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from cacrepl import Session
from cacrepl.render.views.graphs.layout import Arrow, Size, layout

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def session(tmp_path):
    return Session(write=tmp_path)


@pytest.fixture
def drawn(base, run, tmp_path):
    def drawn(term):
        run(f'export "g.svg" graph {term};')
        groups = list(ElementTree.parse(tmp_path / "g.svg").iter(f"{SVG}g"))
        terms = [group.get("class").split()[1:] for group in groups if group.get("data-term")]
        steps = {
            (int(group.get("data-from")), int(group.get("data-to"))): group.find(f"{SVG}text").text
            for group in groups
            if group.get("class") == "step"
        }
        return terms, steps

    return drawn


def test_each_term_is_a_box_and_each_step_an_arrow(drawn):
    terms, steps = drawn("(fun x : nat => x) (plus 1 0)")
    assert terms == [["first"], [], [], ["normal"]]
    assert steps == {(1, 2): "β", (1, 3): "R1", (2, 4): "R1", (3, 4): "β"}


def test_steps_between_the_same_terms_share_an_arrow(drawn):
    assert drawn("plus (plus 1 0) 0")[1] == {(1, 2): "R1 ×2", (2, 3): "R1"}


def test_cycles_loops_and_cuts_are_drawn(drawn, run):
    run("symbol a b : nat; set max_nodes 2;")
    run("trust termination confluence rule a --> a | a --> b | b --> a | b --> succ b;")
    terms, steps = drawn("a")
    assert terms == [["first"], ["unfinished"]]
    assert set(steps) == {(1, 1), (1, 2), (2, 1)}


def test_the_page_holds_the_picture_and_the_list(base, run):
    page = run("graph plus 1 1;")._repr_html_()
    assert page.count('class="term') == 3 and "(normal form)" in page


def random_graph(seed):
    chance = random.Random(seed)
    boxes = [Size(chance.randint(20, 200), chance.randint(20, 80)) for _ in range(chance.randint(2, 14))]
    pairs = {tuple(chance.sample(range(len(boxes)), 2)) for _ in range(chance.randint(0, 25))}
    return boxes, [Arrow(*pair, Size(chance.randint(8, 40), 16)) for pair in sorted(pairs)]


def overlap(one, other):
    (a, a_size), (b, b_size) = one, other
    across = abs(a.x - b.x) + 0.01 < (a_size.width + b_size.width) / 2
    return across and abs(a.y - b.y) + 0.01 < (a_size.height + b_size.height) / 2


@pytest.mark.parametrize("seed", range(25))
def test_nothing_overlaps_and_arrows_join_their_boxes(seed):
    boxes, arrows = random_graph(seed)
    size, centres, routes = layout(boxes, arrows)
    placed = list(zip(centres, boxes, strict=True))
    labels = [(route.label, arrow.label) for route, arrow in zip(routes, arrows, strict=True)]
    assert not any(overlap(*pair) for pair in combinations(placed + labels, 2))
    assert all(box.width / 2 - 0.01 <= centre.x <= size.width - box.width / 2 + 0.01 for centre, box in placed)
    for arrow, route in zip(arrows, routes, strict=True):
        for end, point in ((arrow.source, route.points[0]), (arrow.target, route.points[-1])):
            assert abs(point.y - centres[end].y) == pytest.approx(boxes[end].height / 2)
            assert abs(point.x - centres[end].x) < boxes[end].width / 2
        assert not any(overlap((point, Size(0, 0)), box) for point in route.points for box in placed)


def test_a_graph_without_cycles_points_down_and_a_tree_has_no_crossing():
    pairs = [(0, 1), (0, 2), (2, 3), (1, 4), (2, 5), (1, 6)]
    _, centres, _ = layout([Size(30, 20)] * 7, [Arrow(*pair, Size(10, 10)) for pair in pairs])
    assert all(centres[source].y < centres[target].y for source, target in pairs)
    assert all(centres[left].x < centres[right].x for left, right in [(1, 2), *pairwise([4, 6, 3, 5])])
