"""Writes a theory as a certificate for the second checker, in the format of docs/recheck.md. Not trusted."""
