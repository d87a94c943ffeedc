"""Condition 7: a group of mutually recursive symbols must pass one of the criteria here."""
