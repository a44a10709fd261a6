"""Which of a table's rows or cells are replications."""
