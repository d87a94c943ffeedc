"""Mutated library files must give results or coded errors. `CACREPL_FUZZ=50` makes the run fifty times as long."""

import os
import random
import re
from pathlib import Path

from cacrepl import Session
from cacrepl.document.entry import is_ready
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.repl.colors import paint
from cacrepl.syntax.notation import Fixity, Notation, Operator
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import Source, decode
from cacrepl.syntax.words import COMMAND_WORDS, RESERVED, SYMBOL_TERMINALS, TACTIC_WORDS

SCALE = int(os.environ.get("CACREPL_FUZZ", "1"))
FILES = sorted((Path(__file__).resolve().parents[2] / "stdlib").glob("*.cac"))
TEXTS = [re.sub(r"(?m)^\s*//.*\n", "", path.read_text("utf-8")) for path in FILES]
PIECE = re.compile(r"\w+|\s+|[^\w\s(){};]+|.")
ODDITIES = '( ) { } ; " _ ?g @ 0 7 99999999999 /* */ // /// <- “ – ⇒ ∗ \x1b \x00 \u0301 \ud800 漢 {} {0}'
SPARES = [
    *COMMAND_WORDS,
    *TACTIC_WORDS,
    *sorted(RESERVED),
    *SYMBOL_TERMINALS,
    *ODDITIES.split(),
    "\n",
    "\t",
]
QUERIES = "check eval whnf derive steps step graph classify print explain assumptions search reset clear"


def mutated(pieces, chance, edits):
    pieces = list(pieces)
    words = [piece for piece in pieces if piece[0].isalnum()] or SPARES
    for _ in range(edits):
        at = chance.randrange(len(pieces))
        match chance.randrange(8):
            case 0:
                pieces[at] = ""
            case 1:
                pieces[at] += f" {chance.choice(SPARES)} "
            case 2:
                pieces[at] = chance.choice(SPARES)
            case 3:
                other = chance.randrange(len(pieces))
                pieces[at], pieces[other] = pieces[other], pieces[at]
            case 4:
                pieces[at:at] = pieces[at : at + chance.randrange(1, 12)]
            case _:  # one name for another mostly still parses, and so reaches the checks behind the parser
                at = next((n for n in range(at, len(pieces)) if pieces[n][:1].isalnum()), at)
                pieces[at] = chance.choice([*words, "_", "0"])
    return "".join(pieces)


def test_the_parser_answers_with_a_command_or_a_syntax_error():
    chance = random.Random(1)
    notation = Notation(tuple(Operator(text, Fixity.RIGHT, 50, "f") for text in ("+", "*", "::", "=", "/\\")))
    outcomes = set()
    for _ in range(300 * SCALE):
        text = chance.choice(TEXTS)
        start = text.rfind(";", 0, chance.randrange(len(text))) + 1
        source = Source("fuzz", mutated(PIECE.findall(text[start : start + 300]), chance, 4))
        is_ready(source.text, notation)
        assert re.sub(r"\x1b\[[\d;]*m", "", paint(source.line(2), "code")) == source.line(2)
        reader = Reader(source)
        for _ in range(len(source.text) + 1):
            try:
                if reader.read(notation) is None:
                    break
                outcomes.add("command")
            except Refusal as refusal:
                assert 0 <= refusal.span.start <= refusal.span.end <= len(source.text), source.text
                outcomes.add(refusal.code)
        else:
            raise AssertionError(f"the reader makes no progress in {source.text!r}")
    assert outcomes == {"command", Code.SYNTAX}


def test_damaged_bytes_are_text_or_an_io_error():
    chance = random.Random(2)
    outcomes = set()
    for _ in range(200 * SCALE):
        data = bytearray(f"// λ é\n{chance.choice(TEXTS)[:200]}".encode(chance.choice(["utf-8", "utf-16", "utf-32"])))
        at = chance.randrange(len(data))
        data[at : at + chance.randrange(3)] = chance.randbytes(chance.randrange(3))
        try:
            outcomes.add(type(decode(bytes(data), "fuzz")))
        except Refusal as refusal:
            outcomes.add(refusal.code)
    assert outcomes == {Source, Code.IO}


def test_the_command_loop_answers_with_results_and_coded_errors():
    chance = random.Random(3)
    session = Session(timeout=5, memory=1024)
    codes = set()
    for _ in range(10 * SCALE):
        pieces = PIECE.findall(chance.choice(TEXTS)[: chance.randrange(400, 3000)])
        text = mutated(pieces, chance, 1 + len(pieces) // 150)
        names = [piece for piece in pieces if piece[0].isalpha()]
        text += "; abort;" + "".join(f"{chance.choice(QUERIES.split())} {chance.choice(names)};" for _ in range(8))
        session.run("abort; reset;", keep_going=True)
        for result in session.stream(Source("fuzz", text), keep_going=True, from_file=True):
            assert result.ok or result.error.code in set(Code), result.output
            assert not re.search("[\x00-\x09\x0b-\x1f]", result.output)
            codes.add(result.error and result.error.code)
    assert codes >= {None, "syntax", "scope", "type"}
