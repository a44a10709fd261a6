"""Other optimizers, and their stored results."""
