"""Core terms, signatures, evaluation, conversion and typing. Trusted."""
