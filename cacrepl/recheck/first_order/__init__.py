"""Termination of first-order rules: proofs as data, and the trusted code that checks them."""
