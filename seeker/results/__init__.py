"""What a command found, as typed values. A file for each thing that is printed."""
