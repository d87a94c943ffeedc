"""The conditions on rules, but for termination: 1, 2, 4 to 6, 8, and coverage."""
