"""Untrusted searches over first-order rules: termination proofs, loops and completion."""
