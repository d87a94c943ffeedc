"""Derivations and reductions, drawn for the terminal and exported as documents."""
