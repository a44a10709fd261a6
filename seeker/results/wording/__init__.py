"""What to say of the figures: the sentences that are fields of the JSON result."""
