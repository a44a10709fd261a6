"""The one budget of a study, and how it is divided."""
