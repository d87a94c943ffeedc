"""Lists, pairs, binders and mixfix notation: how they are declared, recognised and expanded."""
