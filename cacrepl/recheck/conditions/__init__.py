"""The conditions on types and rules, numbered as in docs/admissibility.md. Condition 7 is in `termination`."""
