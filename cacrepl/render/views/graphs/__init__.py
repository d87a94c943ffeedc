"""Reduction graphs as pictures."""
