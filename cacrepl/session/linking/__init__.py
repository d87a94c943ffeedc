"""Joins a checked module to a state: what its symbols are called there, and how they enter the theory."""
