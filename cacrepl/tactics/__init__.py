"""Tactics, which build proof terms for the kernel to check."""
