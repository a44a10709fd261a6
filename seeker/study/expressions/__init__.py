"""The expressions of a study: their grammar, their values, and their ranges."""
