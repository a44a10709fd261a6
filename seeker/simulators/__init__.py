"""How one replication runs, and how its output is read."""
