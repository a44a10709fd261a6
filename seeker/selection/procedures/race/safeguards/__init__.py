"""A second bound on each rival, for outputs that are not normal. It can only hold the proved one back."""
