"""A file for each method, with its tuned values at the top."""
