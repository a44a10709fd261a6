"""What a study or a selection will cost. Nothing here is stored."""
