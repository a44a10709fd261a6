"""What the stored replications say about the study as it now stands."""
