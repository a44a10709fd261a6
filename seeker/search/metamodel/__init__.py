"""Gaussian processes of the objective and the constraints, and what a search, a final and a report read from them."""
