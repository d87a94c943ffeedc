from cacrepl.certificates.export import certificate
from cacrepl.recheck import verify
from cacrepl.session.limits import Guard

THEOREMS = """
theorem by_lia (a b : nat) : 300 * a - 299 * b <= 300 * a /\\ 200 * a + 201 * b <> 599; lia; qed;
theorem by_ring (a b : nat) : 300 * (300 * (300 * a + b)) = 300 * 300 * (b + a * 300); ring; qed;
theorem by_congruence (a b : nat) (l : list nat) : a :: l = b :: l -> b = 3 -> succ a <> 5; congruence; qed;
theorem by_eauto (a b c : nat) : a <= b -> b <= c -> exists d, a <= d /\\ d = c; eauto using le_trans; qed;
theorem by_auto : 3 < 10; auto; qed;
"""
NAMES = ["by_lia", "by_ring", "by_congruence", "by_eauto", "by_auto"]


def test_the_second_checker_accepts_the_proofs_without_multiplying_in_unary(decider):
    """It could never count to 300 * 300 * 300."""
    decider.run(THEOREMS)
    with Guard(0, 0) as guard:  # for its deep stack
        report = guard.run(lambda: verify(certificate(decider.session.state.theory, NAMES)))
    assert set(NAMES) <= set(report.theorems)
    assert not any(report.assumptions[name] for name in NAMES)
