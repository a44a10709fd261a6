"""Designs for finding the variables that matter, and the effects that their runs show."""
