"""From declarations and rules as written to what admission is given."""
