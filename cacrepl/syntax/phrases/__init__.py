"""Tells the words of lists, pairs, binders and mixfix notation from other tokens, and explains a misplaced one."""
