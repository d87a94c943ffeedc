"""The conditions under which types and rules enter a signature. Trusted."""
