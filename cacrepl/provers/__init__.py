"""Untrusted searches, whose findings admission checks: termination proofs, loops and completion."""
