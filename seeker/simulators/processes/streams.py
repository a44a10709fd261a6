"""What is read from a process's standard streams."""

PIECE_BYTES = 1 << 16
INPUT, OUTPUT, ERRORS = range(3)

Pieces = list[tuple[int, bytes]]  # each with its stream; an empty one may be that stream's end
