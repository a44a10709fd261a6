"""Running a round: seeds, workers, failures, and the rows that are stored."""
