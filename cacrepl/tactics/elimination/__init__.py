"""The tactics that take a value of an inductive type apart."""
