"""Checks a proof of termination by sizes. Labels such as T3 name the conditions of docs/sizes.md."""
