"""What the command line and the Python API share: showing progress, and writing results."""
