"""The commands that extend the signature, the environment or the notation."""
