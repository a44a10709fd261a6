"""Gaussian processes of the objective and the constraints, and what is read from them."""
