"""The short run. `python -m tests.soundness.attack --seeds N` is the long one."""

from collections import Counter

from tests.soundness.attack import Attack, attack
from tests.soundness.invariant import disagreement


def test_what_is_admitted_stops_keeps_its_type_and_has_one_normal_form():
    tally = Counter()
    for seed in range(5):
        found = attack(seed, tally)
        assert found is None, f"seed {seed}\n{found[1]}"
    admitted = sum(number for name, number in tally.items() if name.startswith("rule admitted"))
    refused = sum(number for name, number in tally.items() if name.startswith("rule refused"))
    assert min(admitted, refused) >= 10, "the generator has stopped probing the border"
    assert tally["steps"] > 1000


def test_steps_imports_and_a_whole_check_agree():
    tally = Counter()
    for seed in range(5):
        assert disagreement(seed, tally) is None, f"seed {seed}"
    assert tally["imports admitted"]
    assert tally["imports refused: confluence"]


def test_a_reported_program_can_be_run_and_explained(session, run):
    trial = Attack(4, Counter())
    trial.run()
    run(trial.report(None))
    run("".join(f"explain {it.name}; assumptions {it.name};" for it in session.state.signature))
