"""What several procedures share, and what is run around them."""
