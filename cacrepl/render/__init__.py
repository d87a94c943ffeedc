"""Terms, derivations, verdicts and refusals as text and in the export formats."""
