"""The study file, its expressions and its space of systems."""
