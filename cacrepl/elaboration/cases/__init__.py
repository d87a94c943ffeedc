"""Definitions by cases, `match` and `if`, made into symbols with disjoint rules."""
