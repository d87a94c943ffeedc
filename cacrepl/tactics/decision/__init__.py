"""Decision procedures and proof search: tactics that close a goal or fail."""
