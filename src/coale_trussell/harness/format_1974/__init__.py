"""The cards that the 1974 program reads, and the output that it prints."""
