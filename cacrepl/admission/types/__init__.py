"""What the checks know about types: their anatomy, variance and ranks, and condition 3."""
