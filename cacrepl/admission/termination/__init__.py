"""Condition 7: termination, one group of mutually recursive symbols at a time."""
