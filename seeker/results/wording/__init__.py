"""The sentences that are fields of the JSON result."""
