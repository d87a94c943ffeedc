"""The limits on time and memory that every command runs under."""

from cacrepl.session.limits.guard import Cancelled, Guard

__all__ = ["Cancelled", "Guard"]
