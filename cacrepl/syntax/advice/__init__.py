"""What to say where the text is not a command."""
