"""One handler per command, grouped by subject."""
