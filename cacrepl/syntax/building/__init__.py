"""What the parser does at each rule of the grammar: builds terms, tactics and commands."""
