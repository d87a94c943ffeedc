"""The commands that only answer."""
