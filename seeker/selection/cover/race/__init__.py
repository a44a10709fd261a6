"""The race for a cover: each system is tested against a member of a short list that may change. Start at `steps`."""
