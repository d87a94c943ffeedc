from cacrepl.document.document import Document
from cacrepl.document.problems import problems
from cacrepl.session.reports import Wording

STOPPED = Wording("limit", "stopped")


def test_a_command_is_refused_unread_and_the_rest_is_checked():
    document = Document("symbol A : *;\nsymbol B : *;\ncheck B;")
    document.refuse_next(STOPPED)
    snapshot = document.checked()
    assert [(problem.code, problem.range) for problem in problems(snapshot)] == [("limit", ((0, 0), (0, 13)))]
    assert "A" not in snapshot.context.state.signature
    assert snapshot.checked[-1].reply.output == "B : *"


def test_a_refused_statement_takes_its_proof_along():
    document = Document("theorem same (A : *) : A -> A;\nintro a; exact a; qed;\nsymbol B : *;")
    document.refuse_next(STOPPED)
    assert [problem.code for problem in problems(document.checked())] == ["limit"]


def test_documents_share_their_modules():
    modules = {}
    first, second = (Document("import logic;", modules=modules).checked().context.state.modules for _ in range(2))
    assert first and all(second[path] is module for path, module in first.items())
