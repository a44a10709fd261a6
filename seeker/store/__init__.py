"""The SQLite database of a study: its tables, its migrations, and the queries on it."""
