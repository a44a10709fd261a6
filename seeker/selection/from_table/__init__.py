"""What a table of finished replications can say, with no simulator to ask for more."""

from seeker.selection.from_table.screening import TableSelection

__all__ = ["TableSelection"]
