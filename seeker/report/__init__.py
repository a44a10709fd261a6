"""A stored study as a result."""
