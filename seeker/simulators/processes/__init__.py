"""Starting a simulator's process, talking to it, and ending all that it started."""
