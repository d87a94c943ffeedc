"""The tactics of natural deduction and of computation."""
