"""Flags and help. Each command parses, calls and prints."""
