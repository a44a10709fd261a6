"""A file for each command that changes or tries a study."""
