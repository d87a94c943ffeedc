"""Runs commands, each from one immutable state to the next."""
