"""A long table of numerals is split at once, into the rules that splitting a successor at a time gives."""

import random

import pytest

from cacrepl import Session
from cacrepl.elaboration.cases.splitting import Splitter


@pytest.mark.parametrize("seed", range(2))
def test_the_rules_are_those_of_the_slow_way(monkeypatch, seed):
    chance = random.Random(seed)
    numbers = [*chance.choices(range(60), k=40), *chance.sample(range(85, 130), 2), 1000]
    chance.shuffle(numbers)
    clauses = "".join([f"| {number} => {place} " for place, number in enumerate(numbers)])
    text = f"""import nat; def f : nat -> nat {clauses} | n => n | 70 => 0; print f; def g : nat -> nat {clauses};
        eval (fun n : nat => match n with {clauses} | _ => 99 end) {numbers[-1]};"""

    def answers():
        return [result.to_json() for result in Session().run(text, keep_going=True)]

    quick = answers()
    assert [answer["ok"] for answer in quick] == [True, True, True, False, True]
    monkeypatch.setattr(Splitter, "_by_number", lambda *_: [])
    assert answers() == quick
