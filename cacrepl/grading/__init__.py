"""Marks homework against a handout. docs/teaching.md gives the conditions for a pass."""
