"""What the guarantee rests on. It reads fresh replications alone."""
