"""The Python side of the playground: what its worker asks, and what its build ships. docs/playground.md has the map."""
