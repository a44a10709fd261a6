"""From what a simulator prints to its outputs."""
