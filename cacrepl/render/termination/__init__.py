"""The evidence that a group terminates, in words."""
