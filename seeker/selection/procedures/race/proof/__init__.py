"""What the guarantee rests on. Only fresh replications count as evidence here."""
