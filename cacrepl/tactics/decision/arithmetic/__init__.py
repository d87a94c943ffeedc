"""What `lia` and `ring` share: reading terms as polynomials, solving inequalities, and writing the proofs."""
