"""Outside models, on which the search and the race are measured."""
