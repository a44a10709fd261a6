"""`auto` beside strong peers, on suites that others made."""
