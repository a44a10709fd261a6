"""Seeker from Python. Each function returns what the command of that name prints as JSON."""
