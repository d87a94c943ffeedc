"""What every tactic works with: goals, the state of one step, and the shapes of types."""
