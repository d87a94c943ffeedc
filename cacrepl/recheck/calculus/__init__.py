"""The calculus of Section 3 of the paper: terms, rewriting and typing."""
