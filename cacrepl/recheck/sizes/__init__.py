"""Termination by sizes. Labels such as M1 and P2 are those of docs/sizes.md, which has the argument."""
