"""Typing and conversion derivations as data: building and verifying them."""
