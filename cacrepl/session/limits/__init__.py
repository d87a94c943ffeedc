"""The limits on time and memory that every command runs under."""

from cacrepl.session.limits.guard import Guard

__all__ = ["Guard"]
